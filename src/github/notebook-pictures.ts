// A notebook's pictures are most of its size. They are limited in its JSON text, since parsing it would block readers.
import { type GistResult, isNotebook, type SourceFile } from '../article/gist/results.ts';

/** Format 3 has no `image/` in its keys. The base64 is a string, or a list of lines. */
const PICTURE = /("(?:image\/)?(?:png|jpeg|gif|webp)": *)("[^"]*"|\[[^\][{}]*\])/g;
const EMPTIED_PICTURE = /"image\/(?:png|jpeg|gif)": *""/;

/** Keeps the pictures that fit in `maxCharacters`, first come, and makes the others `null`. */
export function limitPictures(json: string, maxCharacters: number): { json: string; pictureCharacters: number } {
  let pictureCharacters = 0;
  const limited = json.replace(PICTURE, (whole, key: string, value: string) => {
    if (pictureCharacters + value.length > maxCharacters) return `${key}null`;
    pictureCharacters += value.length;
    return whole;
  });
  return { json: limited, pictureCharacters };
}

/** Fills a picture that GitHub itself has empty with mere padding, or the notebook would be fetched again for ever. */
export function padEmptyPictures(json: string): string {
  return json.replace(new RegExp(EMPTIED_PICTURE, 'g'), (found) => found.replace(/""$/, '"="'));
}

/** Releases before 1.4.0 cached a notebook without its pictures. */
export function hasEmptiedPictures(gist: GistResult): boolean {
  const isEmptied = ({ name, text = '', isTruncated }: SourceFile): boolean =>
    isNotebook(name) && !isTruncated && EMPTIED_PICTURE.test(text);
  return gist.status === 'found' && gist.files.some(isEmptied);
}
