import { createServer, type RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import type { Metrics } from '../monitor/metrics.ts';
import type { Runtime } from '../runtime.ts';
import { errorCode } from '../util/error-code.ts';
import { MINUTE, SECOND } from '../util/units.ts';
import { createApp } from './app.ts';
import { type Listening, listenOnPort, listenOnSocket } from './listen.ts';

export const SERVER_TIMEOUTS = {
  headersTimeout: 10 * SECOND,
  requestTimeout: 10 * SECOND,
  connectionsCheckingInterval: SECOND,
  // A proxy that reuses a connection just as we close it sends its reader a 502.
  // Caddy keeps an idle one for 2 minutes, and a CDN for up to 15.
  keepAliveTimeout: 16 * MINUTE,
};

export async function startServer(runtime: Runtime): Promise<Listening> {
  const { config, monitor } = runtime;
  // The host name is for an HTTP/1.0 request, which may have no Host header.
  const server = createServer(SERVER_TIMEOUTS, getRequestListener(createApp(runtime).fetch, { hostname: 'localhost' }));
  // Drops a client that stops reading. It must outlast our own upstream waits, during which the socket is also idle.
  server.timeout = MINUTE + 4 * config.UPSTREAM_TIMEOUT_SECONDS * SECOND;
  const main = await (config.LISTEN_SOCKET
    ? listenOnSocket(server, config.LISTEN_SOCKET)
    : listenOnPort(server, config.HOST, config.PORT, 'PORT'));
  // Such as running out of file descriptors. Without a listener it would end the process.
  server.on('error', (error) => monitor.warn('Could not accept a connection.', { detail: errorCode(error) }));
  if (!monitor.metrics || !config.METRICS_PORT) return main;

  const metrics = await listenOnPort(
    createServer(SERVER_TIMEOUTS, metricsListener(monitor.metrics)),
    config.HOST,
    config.METRICS_PORT,
    'METRICS_PORT',
  );
  return { port: main.port, stop: () => main.stop().then(metrics.stop) };
}

function metricsListener({ registry }: Metrics): RequestListener {
  return async ({ url }, response) => {
    if (url?.split('?')[0] !== '/metrics') response.writeHead(404).end('See /metrics\n');
    else response.writeHead(200, { 'content-type': registry.contentType }).end(await registry.metrics());
  };
}
