import * as v from 'valibot';
import type { GistResult, SourceFile } from '../article/gist/store.ts';
import type { Failure } from '../base/failure.ts';
import { flag, maybe, text } from '../base/lenient.ts';
import { SECOND } from '../base/units.ts';
import { fromUtf8 } from '../base/utf8.ts';
import { type Answer, type Head, header, plausibleTime, retryAtOf } from '../upstream/answer.ts';

const MAX_FILES = 100;

const File = v.object({
  filename: text,
  type: text,
  language: text,
  content: maybe(v.string()),
  encoding: text,
  truncated: flag,
});
const Gist = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    truncated: flag,
    files: v.pipe(
      v.record(v.string(), maybe(File)),
      v.transform((files) => Object.values(files).flatMap((file) => file ?? [])),
    ),
  }),
);

export function gistIn({ body }: Answer): GistResult | undefined {
  const gist = v.safeParse(Gist, fromUtf8(body));
  if (!gist.success) return undefined;
  const { files, truncated } = gist.output;
  return {
    status: 'found',
    files: files.slice(0, MAX_FILES).map(toFile),
    hasMoreFiles: truncated || files.length > MAX_FILES,
  };
}

/** Undefined for a binary file. */
export function textOf(content: string): string | undefined {
  const isBinary = content.includes('\0') || /\ufffd.{0,8}\ufffd.{0,8}\ufffd/s.test(content.slice(0, 1000));
  return isBinary
    ? undefined
    : content
        .toWellFormed()
        .replace(/^\ufeff/, '')
        .replace(/\r\n?/g, '\n');
}

function toFile({ filename, type, language, content, encoding, truncated }: v.InferOutput<typeof File>): SourceFile {
  const isBinary = /^(?:image\/(?!svg)|audio\/|font\/|application\/(?:pdf|zip|gzip))/.test(type) && !language;
  const decoded = encoding === 'base64' ? Buffer.from(content ?? '', 'base64').toString() : (content ?? '');
  return {
    name: filename || 'Untitled',
    language: language || undefined,
    text: isBinary ? undefined : textOf(decoded),
    isTruncated: truncated,
  };
}

/** The limit that this answer says we have run into, primary or secondary. */
export function rateLimitIn(answer: Answer): Failure | undefined {
  const { status } = answer;
  if (status !== 403 && status !== 429) return undefined;
  const retryAt = retryAtOf(answer) ?? spentUntil(answer);
  const isLimit = status === 429 || retryAt !== undefined || /rate limit/i.test(answer.body.toString());
  return isLimit ? { failure: 'rate-limit', retryAt, detail: `HTTP ${status}` } : undefined;
}

/** When the hour's allowance comes back, if none of it is left. */
export function spentUntil(head: Head): number | undefined {
  if (header(head, 'x-ratelimit-remaining') !== '0') return undefined;
  return plausibleTime(Number(header(head, 'x-ratelimit-reset')) * SECOND);
}

export function isBlocked({ status, body }: Answer): boolean {
  return status === 451 || (status === 403 && /"block"\s*:/.test(body.toString()));
}

export function refusesToken(answer: Answer): boolean {
  return answer.status === 401 || (answer.status === 403 && !isBlocked(answer) && !rateLimitIn(answer));
}
