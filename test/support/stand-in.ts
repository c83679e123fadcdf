// Medium and GitHub as msw handlers, served on a loopback port so that the real client meets real sockets.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createAdaptorServer } from '@hono/node-server';
import { getResponse, HttpResponse, http } from 'msw';
import { onTestFinished } from 'vitest';
import { SERVICE_SETTING_NAMES } from '../../src/config/settings.ts';
import { wirePost } from './posts.ts';

export const PNG = readFileSync('public/example/margin.png');

/** Plain grey, 700 px wide. */
export const WEBP = Buffer.from(
  'UklGRjIAAABXRUJQVlA4TCUAAAAvu4J0AAdQwAIWsP8BIUHi//FWIvqf8Z///Oc///nPf/7zn/9DAA==',
  'base64',
);

export const page = (status, text, headers) =>
  new HttpResponse(text, { status, headers: { 'content-type': 'text/html', ...headers } });
export const challenge = () => page(403, 'Just a moment...', { 'cf-mitigated': 'challenge' });
export const never = () => new Promise(() => {});

/** A body that goes on until its reader leaves. */
export function endless(type, onLeave) {
  const body = new ReadableStream({
    start: (controller) => controller.enqueue(PNG),
    pull: (controller) => controller.enqueue(new Uint8Array(256 * 1024)),
    cancel: onLeave,
  });
  return new HttpResponse(body, { headers: { 'content-type': type } });
}

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    server.closeAllConnections?.();
  });
  return server.address().port;
}

export async function startStandIn() {
  let serial = 0;
  const standIn = {
    posts: new Map(),
    gists: new Map(),
    feeds: new Map(),
    embeds: new Map(),
    shortLinks: new Map(),
    /** By service: a function that responds in its place, or returns nothing for the usual response. */
    override: {},
    requests: [],
    seen: (service) => standIn.requests.filter((request) => request.service === service),
    /** Stores a post, and returns its id. */
    add(paragraphs, fields) {
      const id = `abcdef${String(++serial).padStart(6, '0')}`;
      standIn.posts.set(id, wirePost(paragraphs, fields));
      return id;
    },
  };

  const service =
    (name, defaultResponse) =>
    async ({ request, params }) => {
      const body = request.method === 'POST' ? await request.json() : {};
      const received = {
        service: name,
        path: new URL(request.url).pathname,
        id: decodeURIComponent(new URL(request.url).pathname.split('/').at(-1)),
        headers: Object.fromEntries(request.headers),
        ...params,
        ...body,
      };
      standIn.requests.push(received);
      return (await standIn.override[name]?.(received)) ?? defaultResponse(received) ?? page(404, 'Not found');
    };

  const api = ({ query, variables }) => {
    const post = standIn.posts.get(`${variables.id}:${variables.options?.sk}`) ?? standIn.posts.get(variables.id);
    const data = query.includes('postResult')
      ? { postResult: post ?? { __typename: 'NotFound' } }
      : { post: post ?? null };
    return HttpResponse.json({ data });
  };
  const gist = ({ id, headers }) => {
    if (!standIn.gists.has(id)) return undefined;
    const files = Object.entries(standIn.gists.get(id)).map(([filename, content]) => [filename, { filename, content }]);
    const etag = `"${JSON.stringify(files).length}"`;
    if (headers['if-none-match'] === etag) return new HttpResponse(null, { status: 304 });
    return HttpResponse.json(
      { files: Object.fromEntries(files) },
      { headers: { etag, 'x-ratelimit-remaining': '42', 'x-ratelimit-limit': '60' } },
    );
  };
  const optional = (value, respond) => (value === undefined ? undefined : respond(value));
  const handlers = [
    http.post('*/_/graphql', service('api', api)),
    http.get(
      '*/feed/:name',
      service('feed', ({ name }) => optional(standIn.feeds.get(name), HttpResponse.xml)),
    ),
    http.get(
      /\/v2\/[^/]+\/(?:format:webp\/)?[^/]+$/,
      service(
        'image',
        ({ path }) =>
          new HttpResponse(path.includes('/format:webp/') ? WEBP : PNG, { headers: { 'set-cookie': 'uid=1' } }),
      ),
    ),
    http.get(
      /\/(?:hqdefault\.jpg|giphy(?:-downsized)?\.gif)$/,
      service('preview', () => new HttpResponse(PNG)),
    ),
    http.get(
      '*/media/:id',
      service('embed', ({ id }) =>
        optional(standIn.embeds.get(id), (value) =>
          HttpResponse.text(`])}while(1);</x>${JSON.stringify({ payload: { value } })}`),
        ),
      ),
    ),
    http.get('*/gists/:id/:revision?', service('gist', gist)),
    http.get(
      '*/:user/:id/raw/:name',
      service('raw', ({ id, name }) => optional(standIn.gists.get(id)?.[name], HttpResponse.text)),
    ),
    http.get(
      '*/:code',
      service('short', ({ code }) => optional(standIn.shortLinks.get(code), (location) => page(307, '', { location }))),
    ),
  ];

  const fetch = (request) => getResponse(handlers, new Request(request.url, request));
  standIn.origin = `http://127.0.0.1:${await listen(createAdaptorServer({ fetch }))}`;
  standIn.env = Object.fromEntries(SERVICE_SETTING_NAMES.map((name) => [name, standIn.origin]));
  return standIn;
}
