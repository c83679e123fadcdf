// Medium has no footnotes, so authors mark them by hand: `[1]` or `¹` in the text, and a paragraph near the end that
// starts the same way. This links the two. Where in doubt, it leaves the text alone.
import { type LinkMarkup, proseInlines } from './inlines.ts';
import type { Inline } from './nodes.ts';
import type { Markup, Paragraph } from './post.ts';

const MARKER = /\[\d{1,3}\]|\[[⁰¹²³⁴-⁹]{1,3}\]|[⁰¹²³⁴-⁹]{1,3}/g;
const MARKER_AT_LINE_START = new RegExp(`^(?:${MARKER.source})`, 'gm');
const PROSE_TYPES = new Set(['P', 'BQ', 'PQ', 'ULI', 'OLI']);
/** The other paragraphs that may follow a note: a fifth of the post, or at least this many. */
const MIN_TRAILING_PARAGRAPHS = 4;
/** A longer note would run far down the margin, and so stays at the foot. */
const MAX_SIDENOTE_LENGTH = 700;

/** Each marker is compared with its paragraph's markups, so both are bounded. No real paragraph comes near. */
const MAX_MARKUPS = 500;
const MAX_MARKERS = 50;

/** Before `[1]`: a name that code would use, or the end of an expression. */
const INDEXED = /(?:(?<![\p{L}\p{N}’'])(?:[a-z]|arr|args|argv|array|list|row|items?)|\w_\w+|\w\(\))$/u;
const CONTINUES_AS_CODE = /^(?: ?[-+*]?=|\(|\.[a-z])/;
/** Before `²`: a number, a unit or a variable. */
const RAISED_TO_A_POWER = /(?:\d|[⁻⁺]|(?<!\p{L})(?:[a-zA-Zα-ω]|[kcm]m|mc|ft|mi))$/u;

/** A marker, in the paragraph at `index`. */
interface Marker {
  label: string;
  index: number;
  start: number;
  end: number;
}

interface Note extends Marker {
  /** Where the note's text ends. One paragraph may hold several notes, a line each. */
  textEnd: number;
}

/** Returns the paragraphs with links between markers and notes. `header` are paragraphs that must stay as they are. */
export function linkFootnotes(
  paragraphs: Paragraph[],
  header: (Paragraph | undefined)[],
  ownDomain?: string,
): Paragraph[] {
  const notes = findNotes(paragraphs);
  if (notes.size === 0 || paragraphs.some(({ markups }) => markups.length > MAX_MARKUPS)) return paragraphs;
  const noteIndexes = new Set([...notes.values()].map(({ index }) => index));
  const linked = [...paragraphs];
  const takenNames = new Set(paragraphs.map(({ name }) => name));

  /** Feeds name no paragraph. */
  const nameOf = (index: number): string => {
    let name = paragraphs[index]?.name ?? `paragraph-${index}`;
    while (!paragraphs[index]?.name && takenNames.has(name)) name += '-';
    return name;
  };
  const addLink = ({ index, start, end }: Marker, to: Marker, sidenote?: Inline[]): void => {
    const paragraph = linked[index];
    if (!paragraph) return;
    const link: LinkMarkup = { type: 'A', start, end, href: `#${nameOf(to.index)}`, footnote: { sidenote } };
    // Of two links on the same text, the first wins. The author may have linked the marker already.
    linked[index] = { ...paragraph, name: nameOf(index), markups: [link, ...paragraph.markups] };
  };

  const cited = new Set<Note>();
  for (const [index, paragraph] of paragraphs.entries()) {
    if (noteIndexes.has(index) || header.includes(paragraph)) continue;
    for (const marker of findMarkers(paragraph, index)) {
      const note = notes.get(marker.label);
      if (!note || note.index < index || !isFreeToLink(paragraph, marker, nameOf(note.index))) continue;
      const noteParagraph = paragraphs[note.index];
      if (cited.has(note) || !noteParagraph) {
        addLink(marker, note);
        continue;
      }
      cited.add(note);
      addLink(marker, note, sidenoteOf(noteParagraph, note, ownDomain));
      if (isFreeToLink(noteParagraph, note, nameOf(index))) addLink(note, marker);
      else linked[note.index] = { ...(linked[note.index] ?? noteParagraph), name: nameOf(note.index) };
    }
  }
  return linked;
}

/** The notes near the end, by label. A label that starts two notes has none. */
function findNotes(paragraphs: Paragraph[]): Map<string, Note> {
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
  const { type, text } = paragraph;
  if (!PROSE_TYPES.has(type) || !/^[[⁰¹²³⁴-⁹]/.test(text)) return [];
  const markers = [...text.matchAll(MARKER_AT_LINE_START)].slice(0, MAX_MARKERS).map((match) => toMarker(match, index));
  return markers
    .map((marker, position) => ({ ...marker, textEnd: markers[position + 1]?.start ?? text.length }))
    .filter(
      (note) => text.slice(note.end, note.textEnd).trim() !== '' && markupsOver(paragraph, note, 'CODE').length === 0,
    );
}

/** The markers in running text, without array indexes and exponents. */
function findMarkers({ type, text }: Paragraph, index: number): Marker[] {
  if (!PROSE_TYPES.has(type)) return [];
  const markers: Marker[] = [];
  for (const match of text.matchAll(MARKER)) {
    const marker = toMarker(match, index);
    const before = text.slice(Math.max(0, marker.start - 40), marker.start);
    const followsMarker = markers.at(-1)?.end === marker.start;
    const isCode = marker.label.startsWith('[')
      ? INDEXED.test(before) || before.endsWith(']') || CONTINUES_AS_CODE.test(text.slice(marker.end, marker.end + 3))
      : RAISED_TO_A_POWER.test(before);
    if (marker.start > 0 && (followsMarker || !isCode)) markers.push(marker);
  }
  return markers.slice(0, MAX_MARKERS);
}

function toMarker({ 0: label, index: start }: RegExpExecArray, index: number): Marker {
  return { label, index, start, end: start + label.length };
}

/** The marker is not code, and not part of a link to somewhere else. */
function isFreeToLink(paragraph: Paragraph, marker: Marker, targetName: string): boolean {
  const linksToTarget = ({ href = '', start, end }: Markup): boolean =>
    href.endsWith(`#${targetName}`) && start >= marker.start && end <= marker.end;
  return (
    markupsOver(paragraph, marker, 'CODE').length === 0 && markupsOver(paragraph, marker, 'A').every(linksToTarget)
  );
}

function markupsOver({ markups }: Paragraph, { start, end }: Marker, type: string): Markup[] {
  return markups.filter((markup) => markup.type === type && markup.start < end && markup.end > start);
}

function sidenoteOf({ text, markups }: Paragraph, { start, textEnd }: Note, ownDomain?: string): Inline[] | undefined {
  if (textEnd - start > MAX_SIDENOTE_LENGTH) return undefined;
  const shifted = markups.map((markup) => ({ ...markup, start: markup.start - start, end: markup.end - start }));
  return proseInlines({ text: text.slice(start, textEnd).trimEnd(), markups: shifted }, ownDomain);
}
