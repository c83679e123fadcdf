import { UsageError } from '../base/usage-error.ts';
import { loadConfig } from '../config/env-file.ts';
import type { ExportedFile } from '../exporter.ts';
import { Batch } from '../library/batch.ts';
import { prepareFolder, writeNew } from '../library/folder.ts';
import { holdingsOf } from '../library/holdings.ts';
import { readOperands } from '../library/operands.ts';
import { Terminal } from '../library/terminal.ts';
import { createServices } from '../services.ts';

const FORMATS = ['md', 'bundle', 'epub', 'html'] as const;

interface Flags {
  format?: string;
  out?: string;
  'skip-existing'?: boolean;
}

export async function save(
  operands: string[],
  { format: wanted = 'md', out, 'skip-existing': skipsExisting }: Flags,
): Promise<number> {
  const format = FORMATS.find((each) => each === wanted);
  if (!format) throw new UsageError(`--format must be one of ${FORMATS.join(', ')}.`);
  if (operands.length === 0)
    throw new UsageError('Name at least one address to save, or a file with a list, or "-" for standard input.');
  const config = loadConfig();
  const terminal = new Terminal();
  const { listed, skippedLinks } = await readOperands(operands);
  if (skippedLinks > 0)
    terminal.say(`Skipped ${skippedLinks} ${skippedLinks === 1 ? 'link' : 'links'} to other things than posts.`);

  const folder = out ?? (format === 'md' && listed.length === 1 && !skipsExisting ? undefined : '.');
  if (folder !== undefined) prepareFolder(folder);
  const holdings = skipsExisting && folder ? await holdingsOf(folder, format) : new Map();
  const put = (file: ExportedFile): string | undefined => {
    if (folder !== undefined) return writeNew(folder, file);
    process.stdout.write(Buffer.concat(file.chunks));
    return undefined;
  };
  // With a listener, a signal waits until the file that is being written is whole.
  process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));

  // Each failure is named in plain words, so the log stays quiet unless it was turned up.
  const LOG_LEVEL = config.LOG_LEVEL === 'info' ? 'error' : config.LOG_LEVEL;
  const services = await createServices({ ...config, LOG_LEVEL, METRICS_PORT: undefined });
  const batch = new Batch(services, { format, holdings, put }, terminal);
  for (const [index, each] of listed.entries()) {
    terminal.progress(`[${index + 1}/${listed.length}] ${each.text}`);
    await batch.add(each);
  }
  terminal.progress('');
  await services.close();

  const { saved, skipped, failed, left } = batch.counts;
  const rest = left > 0 ? `, ${left} left to do: run this again later with --skip-existing` : '';
  if (folder !== undefined) terminal.say(`${saved} saved, ${skipped} skipped, ${failed} failed${rest}.`);
  return failed + left > 0 ? 1 : 0;
}
