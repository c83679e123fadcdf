import { NO_PARSERS } from '../../article/context.ts';
import { hasMuchCode, isLong, needsParsers } from '../../article/cost.ts';
import type { Runtime } from '../../runtime.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import type { CompressedText } from '../responses/precompressed.ts';
import { type PageJob, renderPage, type renderPageWithParsers } from './render.tsx';

/** A page `lacksHighlighting` if no worker thread could take the job. */
type RenderedPage = CompressedText & { lacksHighlighting?: boolean };

/** Renders a usual post on this thread, and one with code or of great length in a worker thread. */
export async function renderOnBestThread(
  job: PageJob,
  { worker, lightWorker }: Pick<Runtime, 'worker' | 'lightWorker'>,
): Promise<RenderedPage | Failure> {
  const isLongPost = isLong(job.input);
  if (!isLongPost && !needsParsers(job.input)) return renderPage(job, NO_PARSERS);

  const thread = isLongPost || hasMuchCode(job.input) ? worker : lightWorker;
  const result = await thread.run<typeof renderPageWithParsers>('web/pages/render#renderPageWithParsers', job);
  if (!isFailure(result)) return result;
  // Under load, rendering long posts here would block every reader.
  if (isLongPost && result.failure === 'busy') return result;
  return { ...renderPage(job, NO_PARSERS), lacksHighlighting: true };
}
