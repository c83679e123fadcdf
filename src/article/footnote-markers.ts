// Finds what authors write by hand in place of footnotes: `[1]` or `¹` in the text, and a paragraph near the end that
// starts the same way. Where in doubt, it finds nothing.
import type { Markup, Paragraph } from './post.ts';

const MARKER = /\[\d{1,3}\]|\[[⁰¹²³⁴-⁹]{1,3}\]|[⁰¹²³⁴-⁹]{1,3}/g;
const MARKER_AT_LINE_START = new RegExp(`^(?:${MARKER.source})`, 'gm');
const PROSE_TYPES = new Set(['P', 'BQ', 'PQ', 'ULI', 'OLI']);
/** The other paragraphs that may follow a note: a fifth of the post, or at least this many. */
const MIN_TRAILING_PARAGRAPHS = 4;
/** Each marker is compared with its paragraph's markups, so their number is bounded. No real paragraph comes near. */
const MAX_MARKERS = 50;

const ENDS_IN_ONE_LETTER_NAME = /(?<![\p{sc=Latin}\p{sc=Greek}\p{N}’'])[a-zA-Zα-ωΑ-Ω]$/u;
/** How an array's name ends. Only Latin letters count: Chinese and Japanese put no space before any marker. */
const ENDS_IN_WORD_OR_BRACKET = /[\p{sc=Latin}\d_)\]]$/u;
const ENDS_AS_CODE = /(?:\w_\w+|\w\(\)|\])$/;
const CONTINUES_AS_CODE = /^(?: ?[-+*]?=|\(|\.[a-z])/;
/** Before `²`: a number or a unit. */
const RAISED_TO_A_POWER = /(?:\d|[⁻⁺]|(?<!\p{L})(?:[kcm]m|mc|ft|mi))$/u;

export interface Marker {
  label: string;
  paragraph: Paragraph;
  /** The paragraph's position in the post. */
  index: number;
  start: number;
  end: number;
  /** It follows a word or a bracket with no space, as an array's index does. */
  isAttached?: boolean;
}

export interface Note extends Marker {
  /** Where the note's text ends. One paragraph may hold several notes, a line each. */
  textEnd: number;
}

/** The notes near the end, by label. A label that starts two notes has none. */
export function findNotes(paragraphs: Paragraph[]): Map<string, Note> {
  const notesByParagraph = paragraphs.map(notesIn);
  const counts = new Map<string, number>();
  for (const { label } of notesByParagraph.flat()) counts.set(label, (counts.get(label) ?? 0) + 1);

  const notes = new Map<string, Note>();
  let othersAllowed = Math.max(MIN_TRAILING_PARAGRAPHS, paragraphs.length / 5);
  for (const inParagraph of notesByParagraph.reverse()) {
    if (inParagraph.length === 0) othersAllowed -= 1;
    if (othersAllowed < 0) break;
    for (const note of inParagraph) if (counts.get(note.label) === 1) notes.set(note.label, note);
  }
  return notes;
}

function notesIn(paragraph: Paragraph, index: number): Note[] {
  const { text } = paragraph;
  if (!/^[[⁰¹²³⁴-⁹]/.test(text)) return [];
  const labels = matchesIn(paragraph, index, MARKER_AT_LINE_START);
  return labels
    .map((label, position) => ({ ...label, textEnd: labels[position + 1]?.start ?? text.length }))
    .filter(({ end, textEnd }) => text.slice(end, textEnd).trim() !== '');
}

/** The markers in a paragraph's running text, without array indexes and exponents. */
export function markersIn(paragraph: Paragraph, index: number): Marker[] {
  const markers: Marker[] = [];
  for (const marker of matchesIn(paragraph, index, MARKER)) {
    const previous = markers.at(-1);
    const before = paragraph.text.slice(Math.max(0, marker.start - 40), marker.start);
    if (previous?.end === marker.start) markers.push({ ...marker, isAttached: previous.isAttached });
    else if (before && !isIndexOrExponent(marker, before)) {
      markers.push({ ...marker, isAttached: ENDS_IN_WORD_OR_BRACKET.test(before) });
    }
  }
  return markers;
}

function isIndexOrExponent({ label, paragraph, end }: Marker, before: string): boolean {
  if (ENDS_IN_ONE_LETTER_NAME.test(before)) return true;
  if (!label.startsWith('[')) return RAISED_TO_A_POWER.test(before);
  return ENDS_AS_CODE.test(before) || CONTINUES_AS_CODE.test(paragraph.text.slice(end, end + 3));
}

function matchesIn(paragraph: Paragraph, index: number, pattern: RegExp): Marker[] {
  if (!PROSE_TYPES.has(paragraph.type)) return [];
  return [...paragraph.text.matchAll(pattern)]
    .slice(0, MAX_MARKERS)
    .map(({ 0: label, index: start }) => ({ label, paragraph, index, start, end: start + label.length }))
    .filter((marker) => markupsOver(marker, 'CODE').length === 0);
}

export function markupsOver({ paragraph, start, end }: Marker, type: string): Markup[] {
  return paragraph.markups.filter((markup) => markup.type === type && markup.start < end && markup.end > start);
}
