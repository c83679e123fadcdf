import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { awkwardBook } from '../support/book.ts';
import { launch, need, temporaryFolder } from '../support/programs.ts';

it('an EPUB passes epubcheck', { timeout: 180_000 }, async (context) => {
  const epubcheck = need(context, 'epubcheck');
  const { book, get } = await awkwardBook();
  for (const bytes of [book, (await get('/example?format=epub')).body]) {
    const path = join(temporaryFolder(), 'book.epub');
    writeFileSync(path, bytes);
    // Debian's command is a link to the jar itself.
    const { status, stdout, stderr } = await launch('sh', [
      '-c',
      'java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -jar "$0" "$1" || "$0" "$1"',
      epubcheck,
      path,
    ]).ended;
    expect(status, stderr).toBe(0);
    expect(stdout, stderr).toContain('0 errors');
  }
});
