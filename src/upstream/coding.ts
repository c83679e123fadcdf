// We ask for gzip. A good answer in any other coding would be read, and kept, as garbage.
import { pipeline } from 'node:stream';
import { createGunzip, gunzipSync } from 'node:zlib';
import { codeOf } from '../base/error-code.ts';
import type { Failure } from '../base/failure.ts';
import type { Answer, Head, Stream } from './answer.ts';

const UNKNOWN_CODING: Failure = { failure: 'broken', detail: 'unknown coding' };

export function unpackedAnswer(answer: Answer, maxBytes: number): Answer | Failure {
  const coding = codingOf(answer);
  if (coding === 'none' || answer.body.length === 0) return answer;
  let failure = UNKNOWN_CODING;
  try {
    if (coding === 'gzip') return { ...answer, body: gunzipSync(answer.body, { maxOutputLength: maxBytes }) };
  } catch (error) {
    failure =
      codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? { failure: 'too-large' } : { failure: 'broken', detail: 'bad gzip' };
  }
  // A refusal is still known by its status.
  return answer.status === 200 ? failure : { ...answer, body: Buffer.alloc(0) };
}

export function unpackedStream(stream: Stream): Stream | Failure {
  const coding = codingOf(stream);
  if (coding === 'none' || stream.status !== 200) return stream;
  if (coding === 'other') {
    stream.body.destroy();
    return UNKNOWN_CODING;
  }
  const headers = { ...stream.headers, 'content-length': undefined };
  return { ...stream, headers, body: pipeline(stream.body, createGunzip(), () => {}) };
}

function codingOf(head: Head): 'none' | 'gzip' | 'other' {
  const name = String(head.headers['content-encoding'] ?? '').trim();
  return /^(?:identity)?$/i.test(name) ? 'none' : /^(?:x-)?gzip$/i.test(name) ? 'gzip' : 'other';
}
