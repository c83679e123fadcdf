// Medium has no footnotes. This links the markers that authors write by hand to their notes, and back.
import { resolveLink } from '../url/link.ts';
import { splitOnce } from '../url/parts.ts';
import { parsePostId } from '../url/target.ts';
import { findNotes, type Marker, markersIn, markupsOver, type Note } from './footnote-markers.ts';
import { type LinkMarkup, proseInlines } from './inlines.ts';
import type { Footnote, Inline } from './nodes.ts';
import type { Paragraph, Post } from './post.ts';

/** A longer note would run far down the margin, and so stays at the foot. */
const MAX_SIDENOTE_LENGTH = 700;
/** Each marker is compared with its paragraph's markups. No real paragraph has nearly this many. */
const MAX_MARKUPS = 500;

/** Returns the paragraphs with links between markers and notes. Those in `header` stay as they are. */
export function linkFootnotes(paragraphs: Paragraph[], header: Set<Paragraph | undefined>, post: Post): Paragraph[] {
  if (paragraphs.some(({ markups }) => markups.length > MAX_MARKUPS)) return paragraphs;
  const names = new Set(paragraphs.map(({ name }) => name));
  const linked = [...paragraphs];
  const cited = new Set<Note>();
  for (const [marker, note] of findCitations(paragraphs, header)) {
    if (!canLink(marker, note, names, post)) continue;
    if (cited.has(note)) {
      addLink(linked, marker, nameOf(note), { role: 'noteref' });
      continue;
    }
    cited.add(note);
    const markerId = `marker-${marker.index}-${marker.start}`;
    addLink(linked, marker, nameOf(note), { role: 'noteref', id: markerId, sidenote: sidenoteOf(note, post) });
    if (canLink(note, marker, names, post)) addLink(linked, note, markerId, { role: 'backlink' });
    linked[note.index] = { ...(linked[note.index] ?? note.paragraph), name: nameOf(note), isFootnote: true };
  }
  return linked;
}

/** Pairs each marker with its note. An attached marker yields to a free-standing one with the same label. */
function findCitations(paragraphs: Paragraph[], header: Set<Paragraph | undefined>): [Marker, Note][] {
  const notes = findNotes(paragraphs);
  if (notes.size === 0) return [];
  const noteParagraphs = new Set([...notes.values()].map(({ paragraph }) => paragraph));
  const citations = paragraphs.flatMap(markersIn).flatMap((marker): [Marker, Note][] => {
    const note = notes.get(marker.label);
    const isInBody = !header.has(marker.paragraph) && !noteParagraphs.has(marker.paragraph);
    return note && isInBody && marker.index < note.index ? [[marker, note]] : [];
  });
  const freeStanding = new Set(citations.filter(([marker]) => !marker.isAttached).map(([{ label }]) => label));
  return citations.filter(([{ isAttached, label }]) => !isAttached || !freeStanding.has(label));
}

/** Whether our link may replace those that the author put on the marker. */
function canLink(from: Marker, to: Marker, names: Set<string | undefined>, post: Post): boolean {
  return markupsOver(from, 'A').every((link) => {
    const [page, fragment] = splitOnce(resolveLink(link.href ?? '')?.url ?? '', '#');
    const leadsToSamePlace = fragment === nameOf(to);
    // A link that covers more than the marker would lose its other words.
    if (leadsToSamePlace) return link.start >= from.start && link.end <= from.end;
    // A link that leads nowhere, such as a word processor's `#_ftn1`, is no loss.
    return isThisPost(page, post) && !names.has(fragment);
  });
}

/** `page` is a URL without its fragment, and so is empty for a link within the page. */
function isThisPost(page: string, { url = '' }: Post): boolean {
  const id = parsePostId(page);
  return page === '' || (id !== undefined && id === parsePostId(url));
}

function addLink(linked: Paragraph[], from: Marker, targetId: string, footnote: Footnote): void {
  const link: LinkMarkup = { type: 'A', start: from.start, end: from.end, href: `#${targetId}`, footnote };
  const paragraph = linked[from.index] ?? from.paragraph;
  const replaced = markupsOver(from, 'A');
  const markups = [link, ...paragraph.markups.filter((markup) => !replaced.includes(markup))];
  linked[from.index] = { ...paragraph, markups };
}

/** Feeds name no paragraph. */
function nameOf({ paragraph, index }: Marker): string {
  return paragraph.name ?? `paragraph-${index}`;
}

/** The note's text, without its label. */
function sidenoteOf({ paragraph: { text, markups }, end, textEnd }: Note, { domain }: Post): Inline[] | undefined {
  if (textEnd - end > MAX_SIDENOTE_LENGTH) return undefined;
  const start = end + text.slice(end).search(/\S/);
  const shifted = markups.map((markup) => ({ ...markup, start: markup.start - start, end: markup.end - start }));
  return proseInlines({ text: text.slice(start, textEnd).trimEnd(), markups: shifted }, domain);
}
