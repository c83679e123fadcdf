// Keeps a page under 5 MB. Text comes first, and pictures get the room that it leaves.
import type { GistBudget } from '../context.ts';
import type { Block, MathNode } from '../nodes.ts';
import { type Node, visit } from '../tree.ts';
import { omission, PICTURE_PAST_LIMIT } from './omission.ts';
import { MAX_PICTURE_CHARACTERS } from './results.ts';

const MAX_PAGE_BYTES = 4_900_000;
const MAX_TEXT_BYTES = 3_000_000;
/** An element's tags and attributes take about this much, as in `<span class="hljs-keyword"></span>`. */
const ELEMENT_BYTES = 40;
/** `"` becomes `&quot;`. */
const ESCAPE_BYTES = 5;
const LINE_NUMBER_BYTES = 5;

export function newGistBudget(): GistBudget {
  return { text: MAX_TEXT_BYTES, pictures: MAX_PICTURE_CHARACTERS };
}

/** A generous estimate of the nodes' size as HTML, without their pictures. */
export function textBytesOf(nodes: Node[]): number {
  let bytes = 0;
  visit(nodes, (node) => {
    bytes += ownBytesOf(node);
  });
  return bytes;
}

export function dropPicturesPastPageLimit(blocks: Block[]): void {
  let bytesLeft = MAX_PAGE_BYTES - textBytesOf(blocks);
  for (const file of blocks.flatMap((block) => (block.type === 'gist' ? block.files : []))) {
    visit(file.children, (node, index, siblings) => {
      if (node.type !== 'picture') return;
      if (node.src.length <= bytesLeft) bytesLeft -= node.src.length;
      else siblings[index] = omission(PICTURE_PAST_LIMIT, file.url);
    });
  }
}

function ownBytesOf(node: Node): number {
  switch (node.type) {
    case 'text':
      return escapedBytesOf(node.value);
    case 'inlineCode':
      return ELEMENT_BYTES + escapedBytesOf(node.value);
    case 'link':
      return ELEMENT_BYTES + escapedBytesOf(node.url);
    case 'picture':
      return 2 * ELEMENT_BYTES + escapedBytesOf(node.alt);
    case 'formula':
      return 3 * ELEMENT_BYTES + escapedBytesOf(node.value) + mathBytesOf(node.mathml ?? []);
    case 'table':
      return ELEMENT_BYTES * node.rows.reduce((cells, row) => cells + row.length, 3);
    case 'list':
      return ELEMENT_BYTES * (1 + node.children.length);
    case 'code':
      return 3 * ELEMENT_BYTES;
    default:
      return ELEMENT_BYTES;
  }
}

function escapedBytesOf(text: string): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  return Buffer.byteLength(text) + ESCAPE_BYTES * count(/[&<>"']/g) + LINE_NUMBER_BYTES * count(/\n/g);
}

function mathBytesOf(nodes: MathNode[]): number {
  let bytes = 0;
  for (const node of nodes) {
    bytes += typeof node === 'string' ? escapedBytesOf(node) : ELEMENT_BYTES + mathBytesOf(node.children);
  }
  return bytes;
}
