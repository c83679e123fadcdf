// Made-up notebooks and gists.
import { visit } from '../../src/article/tree.ts';
import { articleOf, framed } from './posts.ts';
import { PNG } from './stand-in.ts';

export const notebook = (...cells) => JSON.stringify({ cells });
export const textCell = (source, more) => ({ cell_type: 'markdown', source, ...more });
export const codeCell = (...outputs) => ({ cell_type: 'code', source: 'run()', outputs });
export const display = (data, metadata) => ({ output_type: 'display_data', data, metadata });
export const stream = (text, name = 'stdout') => ({ output_type: 'stream', name, text });

/** A PNG of 640 by 640 pixels, padded to this many bytes. */
export const base64Png = (bytes = PNG.length) => Buffer.concat([PNG], bytes).toString('base64');
export const plot = (bytes) => display({ 'image/png': base64Png(bytes), 'text/plain': '<Figure>' });

/** The blocks of a post that embeds a gist of one file. */
export function gistsWith(name, text, { embeds = 1, isTruncated = false, language, isIncomplete } = {}) {
  const store = new Map([['ab?', { status: 'found', isIncomplete, files: [{ name, text, isTruncated, language }] }]]);
  return articleOf(Array(embeds).fill(framed('https://gist.github.com/user/ab')), {}, store).children;
}
export const fileOf = (...args) => gistsWith(...args)[0].files[0];

export function nodesOfType(type, { children }) {
  const found = [];
  visit(children, (node) => node.type === type && found.push(node));
  return found;
}
