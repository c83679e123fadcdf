#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { VERSION } from './util/package.ts';
import { UsageError } from './util/usage-error.ts';

const HELP = `Offprint ${VERSION}: a privacy front end for Medium

Usage:
  offprint [serve]        Serve articles, by default at http://127.0.0.1:8080
  offprint doctor         Check Medium, GitHub, the cache folder and Redis from this host
  offprint save [--format md|bundle|epub|html] [--out FOLDER] [--skip-existing] URL|LIST...
                          Save articles. The URL of an author, a publication or a feed means its ten
                          newest posts. A list is a file of text, Markdown, CSV, HTML, RSS or JSON, or
                          "-" for standard input. A bundle is a folder with index.md and its images.
                          One Markdown article goes to standard output, unless --out is given.
  offprint --help | --version

Settings come from the environment and from .env in the working folder. See .env.example.
`;

const GRAMMAR = {
  allowPositionals: true,
  options: {
    help: { type: 'boolean', short: 'h' },
    version: { type: 'boolean', short: 'v' },
    format: { type: 'string' },
    out: { type: 'string' },
    'skip-existing': { type: 'boolean' },
  },
} as const;

function parse(): ReturnType<typeof parseArgs<typeof GRAMMAR>> {
  try {
    return parseArgs(GRAMMAR);
  } catch (error) {
    throw new UsageError(`${error instanceof Error ? error.message.split(/\.\s/)[0] : error}. See "offprint --help".`);
  }
}

/** Resolves to the exit status. Commands are loaded on demand, which keeps --help instant. */
async function run(): Promise<number> {
  const { values, positionals } = parse();
  const [command = 'serve', ...args] = positionals;
  if (values.help || values.version) {
    process.stdout.write(values.help ? HELP : `${VERSION}\n`);
    return 0;
  }
  if (command === 'save') return (await import('./commands/save.ts')).save(args, values);
  if (command !== 'serve' && command !== 'doctor')
    throw new UsageError(`There is no command ${JSON.stringify(command)}. See "offprint --help".`);
  if (args.length > 0 || Object.keys(values).length > 0)
    throw new UsageError(`"offprint ${command}" takes no arguments.`);
  return command === 'serve'
    ? (await import('./commands/serve.ts')).serve()
    : (await import('./commands/doctor/index.ts')).doctor();
}

function reportUsageError(error: unknown): number {
  if (!(error instanceof UsageError)) throw error;
  process.stderr.write(`offprint: ${error.message}\n`);
  return 2;
}

const streams = [process.stdout, process.stderr];
// A message that cannot be written, to a full disk or a closed pipe, must not end the command.
for (const stream of streams) stream.on('error', () => {});
const status = await run().catch(reportUsageError);
await Promise.all(streams.map((stream) => new Promise((flushed) => stream.write('', flushed))));
// undici never closes a socket that stalls behind a SOCKS proxy, and Node would wait for it.
process.exit(status);
