import * as v from 'valibot';
import {
  type GistResult,
  isNotebook,
  MAX_FILE_CHARACTERS,
  MAX_PICTURE_CHARACTERS,
  type SourceFile,
} from '../article/gist/results.ts';
import { clampRetryAt, type HttpResponse, header, parseRetryAfter, type ResponseHead } from '../upstream/response.ts';
import type { Failure } from '../util/failure.ts';
import { flag, maybe, text } from '../util/lenient.ts';
import { SECOND } from '../util/units.ts';
import { limitPictures, padEmptyPictures } from './notebook-pictures.ts';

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

export function parseGist({ body }: HttpResponse): GistResult | undefined {
  const gist = v.safeParse(Gist, body.toString());
  if (!gist.success) return undefined;
  const { files, truncated } = gist.output;
  return {
    status: 'found',
    files: files.slice(0, MAX_FILES).map(toFile),
    hasMoreFiles: truncated || files.length > MAX_FILES,
  };
}

/** As much of a file as a page can show, which is all that is cached. Undefined for a binary file. */
export function shownText(name: string, content: string): string | undefined {
  const isBinary = content.includes('\0') || /\ufffd.{0,8}\ufffd.{0,8}\ufffd/s.test(content.slice(0, 1000));
  if (isBinary) return undefined;
  const text = content
    .toWellFormed()
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n');
  // A notebook parses only when it is whole.
  if (isNotebook(name)) return limitPictures(padEmptyPictures(text), MAX_PICTURE_CHARACTERS).json;
  // The extra character tells the page that the file goes on.
  return text.slice(0, MAX_FILE_CHARACTERS + 1);
}

function toFile({ filename, type, language, content, encoding, truncated }: v.InferOutput<typeof File>): SourceFile {
  const isBinary = /^(?:image\/(?!svg)|audio\/|font\/|application\/(?:pdf|zip|gzip))/.test(type) && !language;
  const decoded = encoding === 'base64' ? Buffer.from(content ?? '', 'base64').toString() : (content ?? '');
  // The start of a notebook is of no use, and the whole comes from the raw host.
  const usable = truncated && isNotebook(filename) ? '' : decoded;
  return {
    name: filename || 'Untitled',
    language: language || undefined,
    text: isBinary ? undefined : shownText(filename, usable),
    isTruncated: truncated,
  };
}

/** Recognises GitHub's primary and secondary rate limits. */
export function detectRateLimit(response: HttpResponse): Failure | undefined {
  const { status } = response;
  if (status !== 403 && status !== 429) return undefined;
  const retryAt = parseRetryAfter(response) ?? quotaResetAt(response);
  const isLimit = status === 429 || retryAt !== undefined || /rate limit/i.test(response.body.toString());
  return isLimit ? { failure: 'rate-limit', retryAt, detail: `HTTP ${status}` } : undefined;
}

/** When the hourly quota resets, if it is used up. */
export function quotaResetAt(head: ResponseHead): number | undefined {
  if (header(head, 'x-ratelimit-remaining') !== '0') return undefined;
  return clampRetryAt(Number(header(head, 'x-ratelimit-reset')) * SECOND);
}

export function isBlocked({ status, body }: HttpResponse): boolean {
  return status === 451 || (status === 403 && /"block"\s*:/.test(body.toString()));
}

export function refusesToken(response: HttpResponse): boolean {
  return response.status === 401 || (response.status === 403 && !isBlocked(response) && !detectRateLimit(response));
}
