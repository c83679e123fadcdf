import { type FoundGist, type GistResult, isNotebook, MAX_PICTURE_CHARACTERS } from '../article/gist/results.ts';
import { limitPictures } from './notebook-pictures.ts';

const MAX_TEXT_CHARACTERS = 8_000_000;

/** Bounds the memory of one post's gists, which are held together until the page is rendered. */
export class GistSizeLimit {
  #textLeft = MAX_TEXT_CHARACTERS;
  #picturesLeft = MAX_PICTURE_CHARACTERS;

  /** Pictures have a limit of their own, so that they never cost a gist its text. */
  admit(gist: FoundGist): GistResult {
    let pictures = 0;
    const files = gist.files.map((file) => {
      if (!file.text || !isNotebook(file.name)) return file;
      const { json, pictureCharacters } = limitPictures(file.text, this.#picturesLeft - pictures);
      pictures += pictureCharacters;
      return { ...file, text: json };
    });
    const text = files.reduce((sum, file) => sum + (file.text?.length ?? 0), 0) - pictures;
    if (text > this.#textLeft) return { status: 'too-large' };
    this.#textLeft -= text;
    this.#picturesLeft -= pictures;
    return { ...gist, files };
  }
}
