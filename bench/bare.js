// The least that Node can do for each job: send bytes that it holds, or fetch, parse and gzip a post.
import { createServer, request } from 'node:http';
import { gzipSync } from 'node:zlib';

const { MEDIUM_URL, HELD_BODY, HELD_HEADERS } = process.env;
const [body, headers] = [Buffer.from(HELD_BODY, 'base64'), JSON.parse(HELD_HEADERS)];

const server = createServer(({ url }, response) => {
  if (url === '/held') return response.writeHead(200, headers).end(body);
  request(`${MEDIUM_URL}/_/graphql`, { method: 'POST' }, async (answer) => {
    const json = Buffer.concat(await answer.toArray());
    JSON.parse(json.toString());
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(json));
  }).end('{}');
}).listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
