import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { parseFeedName } from '../url/feed.ts';
import { splitUrl } from '../url/parts.ts';
import { NOT_A_POST } from '../url/target.ts';
import { findTarget } from '../url/text.ts';
import { errorCode } from '../util/error-code.ts';
import { decodeTextFile } from '../util/text-file.ts';
import { MEGABYTE } from '../util/units.ts';
import { UsageError } from '../util/usage-error.ts';
import { type List, type ListEntry, readList } from './list.ts';

const MAX_LIST_MB = 50;
const LIST_NAME = /\.(?:atom|csv|tsv|html?|json|md|rss|txt|xml|zip)$/i;
const IS_A_FOLDER = 'It is a folder. Name a file with a list, or a URL.';
const ZIP_SIGNATURE = 'PK\x03\x04';

/** Each argument is the URL of a post or a feed, a file with a list, or `-` for a list on standard input. */
export async function readArgs(args: string[]): Promise<List> {
  const lists: List[] = [];
  for (const text of new Set(args)) lists.push(await readArg(text));
  return {
    entries: lists.flatMap(({ entries }) => entries),
    skippedLinks: lists.reduce((sum, { skippedLinks }) => sum + skippedLinks, 0),
  };
}

async function readArg(text: string): Promise<List> {
  if (text === '-') return listIn(process.stdin, 'standard input');
  const onDisk = await stat(text).catch(() => undefined);
  if (onDisk && !onDisk.isDirectory()) return listIn(createReadStream(text), JSON.stringify(text));

  const target = findTarget(text);
  const feedName = target.kind === 'none' ? feedNamedBy(text) : undefined;
  // A folder may happen to be named as an id or an @author is, but then the argument has no slash.
  const namesPostOrFeed = target.kind !== 'none' || feedName !== undefined;
  if (onDisk && (text.includes('/') || !namesPostOrFeed)) return listOf({ text, target, problem: IS_A_FOLDER });
  if (namesPostOrFeed) return listOf({ text, target, feedName });

  const isMissingFile = LIST_NAME.test(text) && !text.includes('//');
  return isMissingFile ? listIn(createReadStream(text), JSON.stringify(text)) : listOf({ text, target });
}

/** A bare word is more likely a mistake than a publication. */
function feedNamedBy(text: string): string | undefined {
  return text.startsWith('@') || splitUrl(text).host ? parseFeedName(text) : undefined;
}

function listOf(entry: ListEntry): List {
  return { entries: [entry], skippedLinks: 0 };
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
