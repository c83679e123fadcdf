import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { NOT_A_POST } from '../url/target.ts';
import { findTarget } from '../url/text.ts';
import { errorCode } from '../util/error-code.ts';
import { decodeTextFile } from '../util/text-file.ts';
import { MEGABYTE } from '../util/units.ts';
import { UsageError } from '../util/usage-error.ts';
import { type List, readList } from './list.ts';

const MAX_LIST_MB = 50;
const LIST_NAME = /\.(?:atom|csv|tsv|html?|json|md|rss|txt|xml|zip)$/i;
const ZIP_SIGNATURE = 'PK\x03\x04';

/** Each argument is a URL, a file with a list, or `-` for a list on standard input. */
export async function readArgs(args: string[]): Promise<List> {
  const lists: List[] = [];
  for (const text of new Set(args)) {
    const target = findTarget(text);
    const found = await stat(text).catch(() => undefined);
    const isFile = found
      ? !found.isDirectory()
      : target.kind === 'none' && LIST_NAME.test(text) && !text.includes('//');
    if (text === '-') lists.push(await listIn(process.stdin, 'standard input'));
    else if (isFile) lists.push(await listIn(createReadStream(text), JSON.stringify(text)));
    else lists.push({ entries: [{ text, target }], skippedLinks: 0 });
  }
  return {
    entries: lists.flatMap(({ entries }) => entries),
    skippedLinks: lists.reduce((sum, { skippedLinks }) => sum + skippedLinks, 0),
  };
}

async function listIn(stream: AsyncIterable<Buffer>, name: string): Promise<List> {
  const chunks: Buffer[] = [];
  let room = MAX_LIST_MB * MEGABYTE;
  try {
    for await (const chunk of stream) {
      chunks.push(chunk);
      room -= chunk.length;
      if (room < 0) break;
    }
  } catch (error) {
    throw new UsageError(`Cannot read the list in ${name} (${errorCode(error)}).`);
  }
  if (room < 0) throw new UsageError(`The list in ${name} is over ${MAX_LIST_MB} MB. Split it into smaller ones.`);
  const bytes = Buffer.concat(chunks);
  const unusable = (problem: string, skippedLinks = 0): List => ({
    entries: [{ text: name, target: NOT_A_POST, problem }],
    skippedLinks,
  });
  // An account export holds many lists, and only its owner knows which is meant.
  if (bytes.toString('latin1', 0, ZIP_SIGNATURE.length) === ZIP_SIGNATURE) {
    return unusable('It is a ZIP archive. Unzip it and name the list inside, or export a spreadsheet as CSV.');
  }
  const list = readList(decodeTextFile(bytes));
  return list.entries.length > 0 ? list : unusable('It holds no URL of a post on Medium.', list.skippedLinks);
}
