import type { FC } from 'hono/jsx';
import { MAX_URL_LENGTH } from '../src/url/target.ts';

export const PasteBox: FC<{ base: string; value?: string }> = ({ base, value }) => (
  <form class="paste-box" action={`${base}/`} method="get">
    <label for="url">Paste the address of a Medium post</label>
    <input
      id="url"
      name="url"
      type="text"
      inputmode="url"
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      required
      maxlength={MAX_URL_LENGTH}
      value={value?.slice(0, MAX_URL_LENGTH).toWellFormed()}
      placeholder="https://medium.com/…"
    />
    <button type="submit">Read</button>
  </form>
);
