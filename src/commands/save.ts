import { loadConfig } from '../config/env-file.ts';
import type { ExportedFile } from '../export/exporter.ts';
import { FORMATS } from '../export/format.ts';
import { createRuntime } from '../runtime.ts';
import { readArgs } from '../save/args.ts';
import { Batch } from '../save/batch.ts';
import { prepareFolder, writeUnderFreeName } from '../save/folder.ts';
import { findSavedPosts } from '../save/saved-posts.ts';
import { Terminal } from '../save/terminal.ts';
import { errorCode } from '../util/error-code.ts';
import { plural } from '../util/plural.ts';
import { UsageError } from '../util/usage-error.ts';

interface Flags {
  format?: string;
  out?: string;
  'skip-existing'?: boolean;
}

export async function save(
  args: string[],
  { format: wanted = 'md', out, 'skip-existing': skipsExisting }: Flags,
): Promise<number> {
  const format = FORMATS.find((each) => each === wanted);
  if (!format) throw new UsageError(`--format must be one of ${FORMATS.join(', ')}.`);
  if (args.length === 0)
    throw new UsageError('Name at least one URL to save, or a file with a list, or "-" for standard input.');
  const config = loadConfig();
  const terminal = new Terminal();
  const { entries, skippedLinks } = await readArgs(args);
  if (skippedLinks > 0) terminal.say(`Skipped ${plural(skippedLinks, 'link')} to other things than posts.`);

  const isOnePost = entries.length === 1 && !entries[0]?.feedName;
  const writesToStdout = format === 'md' && isOnePost && !skipsExisting;
  const folder = out ?? (writesToStdout ? undefined : '.');
  if (folder !== undefined) prepareFolder(folder);
  const savedPosts = skipsExisting && folder ? await findSavedPosts(folder, format) : new Map();
  const write = (file: ExportedFile): string | undefined => {
    if (folder !== undefined) return writeUnderFreeName(folder, file);
    process.stdout.write(file.bytes);
    return undefined;
  };
  process.stdout.on('error', (error) => {
    // `offprint save … | head` closes the pipe early, which is no error.
    if (errorCode(error) !== 'EPIPE') throw error;
  });
  // With a listener, a signal is handled only after the synchronous write in progress has finished.
  process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));

  // The batch reports each failure itself, so the log stays quiet unless LOG_LEVEL was changed.
  const LOG_LEVEL = config.LOG_LEVEL === 'info' ? 'error' : config.LOG_LEVEL;
  const runtime = await createRuntime({ ...config, LOG_LEVEL, METRICS_PORT: undefined }, { isServer: false });
  const batch = new Batch(runtime, { format, savedPosts, write }, terminal);
  await batch.run(entries);
  await runtime.close();

  const { saved, skipped, failed, left } = batch.counts;
  const rest = left > 0 ? `, ${left} left to do: run this again later with --skip-existing` : '';
  if (folder !== undefined) terminal.say(`${saved} saved, ${skipped} skipped, ${failed} failed${rest}.`);
  if (batch.hasServiceFailures) {
    terminal.say('A recent post may still be saved by a URL with its author or publication in it.');
    terminal.say('Run "offprint doctor" to see what Medium gives this machine.');
  }
  return failed + left > 0 ? 1 : 0;
}
