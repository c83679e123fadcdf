import type { FC } from 'hono/jsx';

export const PasteBox: FC<{ base: string }> = ({ base }) => (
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
      placeholder="https://medium.com/…"
    />
    <button type="submit">Read</button>
  </form>
);
