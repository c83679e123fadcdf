// The least that Node can do for each job: send bytes that it holds, or fetch, parse and gzip a post.
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { gzipSync } from 'node:zlib';

const { MEDIUM_URL, FILES } = process.env;
const held = new Map(JSON.parse(FILES).map(({ path, headers, file }) => [path, { headers, body: readFileSync(file) }]));

const server = createServer(({ url }, response) => {
  const saved = held.get(url);
  if (saved) return response.writeHead(200, saved.headers).end(saved.body);
  request(`${MEDIUM_URL}/_/graphql`, { method: 'POST' }, async (upstream) => {
    const json = Buffer.concat(await upstream.toArray());
    JSON.parse(json.toString());
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(json));
  }).end('{}');
}).listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
// The servers take turns, so its connections are idle for longer than Node's default allows.
server.keepAliveTimeout = 600_000;
