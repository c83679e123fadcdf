// Makes a feed's copy read like the API's. This happens at conversion, so that it also reaches copies already cached.
import type { Paragraph, Post } from './post.ts';

/** About when Medium's editor began to keep a whole code block in one paragraph. */
const NEW_EDITOR_SINCE = Date.UTC(2022, 11);

export function normalizeFeedCopy(post: Post): Post {
  // A feed does not say which editor wrote a code block, so the post's date decides.
  const isFromNewEditor = (post.publishedAt ?? Infinity) >= NEW_EDITOR_SINCE;
  const paragraphs = post.paragraphs.map((paragraph): Paragraph => {
    const { type, text, image } = paragraph;
    return {
      ...paragraph,
      text: withPlainSpaces(text),
      image: image && { ...image, alt: withPlainSpaces(image.alt) },
      code: type === 'PRE' && isFromNewEditor ? { isUnlabelled: true } : undefined,
    };
  });
  return { ...post, title: withPlainSpaces(post.title), paragraphs };
}

/** Where the author typed plain spaces, Medium's HTML has a no-break one before a last word and thin ones at a dash. */
function withPlainSpaces(text: string): string {
  return text.replace(/[\u00a0\u200a]/g, ' ');
}
