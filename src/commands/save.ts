import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EXPLANATIONS } from '../../views/explanations.ts';
import { type PostAddress, postKey } from '../address/post.ts';
import type { Target } from '../address/target.ts';
import { codeOf } from '../base/error-code.ts';
import { type Failure, failed } from '../base/failure.ts';
import { SECOND } from '../base/units.ts';
import { UsageError } from '../base/usage-error.ts';
import { loadConfig } from '../config.ts';
import type { ExportedFile } from '../exporter.ts';
import type { Reading } from '../reader.ts';
import { createServices, type Services } from '../services.ts';
import { OURSELVES } from '../upstream/allowance.ts';
import { readOperands } from './address-list.ts';
import { Terminal } from './terminal.ts';

const FORMATS = ['md', 'epub', 'html'] as const;

export async function save(
  operands: string[],
  { format: wanted = 'md', out }: { format?: string; out?: string },
): Promise<number> {
  const format = FORMATS.find((each) => each === wanted);
  if (!format) throw new UsageError(`--format must be one of ${FORMATS.join(', ')}.`);
  const config = loadConfig();
  const listed = await readOperands(operands);
  if (listed.length === 0)
    throw new UsageError('Name at least one address to save, or give "-" and a list on standard input.');
  const folder = out ?? (format === 'md' && listed.length === 1 ? undefined : '.');
  if (folder !== undefined) await makeFolder(folder);

  // Each failure is named in plain words below, so the log stays quiet unless it was turned up.
  const services = await createServices({
    ...config,
    LOG_LEVEL: config.LOG_LEVEL === 'info' ? 'error' : config.LOG_LEVEL,
    METRICS_PORT: undefined,
  });
  const terminal = new Terminal();
  const saved = new Set<string>();

  /** Resolves to what went wrong, if anything. */
  const saveOne = async (target: Target): Promise<Failure | undefined> => {
    const address = await postAddressOf(target, services);
    if (failed(address)) return address;
    if (saved.has(postKey(address))) return undefined;
    const article = await readPatiently(address, services, terminal);
    if (failed(article)) return article;
    const file = await services.exporter.lend(
      { key: '', manuscript: article, format },
      OURSELVES,
      async (made) => made,
    );
    if (failed(file)) return file;
    terminal.progress('');
    if (folder === undefined) process.stdout.write(Buffer.concat(file.chunks));
    else terminal.say([`Saved ${await writeNew(folder, file)}.`, ...file.notices].join(' '));
    saved.add(postKey(address));
    return undefined;
  };

  let failures = 0;
  for (const [index, { text, target }] of listed.entries()) {
    terminal.progress(`[${index + 1}/${listed.length}] ${text}`);
    const problem = await saveOne(target).then((failure) => failure && inWords(failure), String);
    if (!problem) continue;
    failures += 1;
    terminal.say(`Not saved: ${text}: ${problem}`);
  }
  terminal.progress('');
  await services.close();
  return failures > 0 ? 1 : 0;
}

async function postAddressOf(target: Target, { shortLinks }: Services): Promise<PostAddress | Failure> {
  if (target.kind === 'short-link') return shortLinks.get(target.code);
  return target.kind === 'image' ? { failure: 'not-a-post' } : target;
}

/** A batch waits for the next minute's allowance, where a reader would be told to come back. */
async function readPatiently(
  address: PostAddress,
  { reader }: Services,
  terminal: Terminal,
): Promise<Reading | Failure> {
  for (;;) {
    const article = await reader.read(address, OURSELVES);
    if (!failed(article) || article.failure !== 'allowance-spent') return article;
    const wait = Math.max(SECOND, (article.retryAt ?? 0) - Date.now());
    terminal.say(`Waiting ${Math.ceil(wait / SECOND)} s, to keep within MEDIUM_REQUESTS_PER_MINUTE.`);
    await sleep(wait);
  }
}

function inWords({ failure }: Failure): string {
  return `${EXPLANATIONS[failure].title}. ${EXPLANATIONS[failure].cause}`;
}

async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
    throw new UsageError(`Cannot use ${JSON.stringify(folder)} as the folder for --out (${error.code}).`);
  });
}

/** Numbers the name until it is free. Resolves to where the file went, and why there. */
async function writeNew(folder: string, { name, chunks }: ExportedFile): Promise<string> {
  for (let copy = 1; ; copy += 1) {
    const path = join(folder, copy === 1 ? name : name.replace('.', `-${copy}.`));
    try {
      await writeFile(path, chunks, { flag: 'wx' });
      return copy === 1 ? path : `${path}, since ${name} already exists`;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
  }
}
