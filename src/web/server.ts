import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { codeOf } from '../base/error-code.ts';
import { MINUTE, SECOND } from '../base/units.ts';
import { UsageError } from '../base/usage-error.ts';
import type { Metrics } from '../monitor/metrics.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { Services } from '../services.ts';
import { createApp } from './app.ts';

const SLOW_CLIENTS = { headersTimeout: 10 * SECOND, requestTimeout: 10 * SECOND, connectionsCheckingInterval: SECOND };
const GRACE_MS = 25 * SECOND;

export interface Listening {
  port: number;
  /** Takes no new requests, and resolves when those under way have been answered. */
  stop(): Promise<void>;
}

export async function startServer(services: Services): Promise<Listening> {
  const { config, monitor } = services;
  const server = createServer(SLOW_CLIENTS, createApp(services));
  // For a client that stops reading. It must outlast our own waits, in which the socket is silent too.
  server.timeout = MINUTE + 4 * config.UPSTREAM_TIMEOUT_SECONDS * SECOND;
  if (config.TRUST_PROXY === 0) warnOfUntrustedProxy(server, monitor);
  const main = await listen(server, config.HOST, config.PORT, 'PORT');
  if (!monitor.metrics || !config.METRICS_PORT) return main;

  const metrics = await listen(
    createServer(SLOW_CLIENTS, metricsListener(monitor.metrics)),
    config.HOST,
    config.METRICS_PORT,
    'METRICS_PORT',
  );
  return { port: main.port, stop: () => main.stop().then(metrics.stop) };
}

async function listen(server: Server, host: string, port: number, setting: string): Promise<Listening> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const code = codeOf(error) ?? error;
    if (code === 'EADDRINUSE')
      throw new UsageError(`Port ${port} is already in use. Stop what is using it, or change ${setting}.`);
    throw new UsageError(`Cannot listen on ${host}, port ${port} (${code}). Check HOST and ${setting}.`);
  }

  async function stop(): Promise<void> {
    const closed = once(server.close(), 'close');
    const sweep = setInterval(() => {
      server.closeIdleConnections();
      // Browsers open spare connections, which Node does not count as idle until they have been used.
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }, 50);
    const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
    await closed;
    clearInterval(sweep);
    clearTimeout(deadline);
  }
  const address = server.address();
  return { port: typeof address === 'object' && address ? address.port : port, stop };
}

function warnOfUntrustedProxy(server: Server, monitor: Monitor): void {
  server.on('request', function watch({ headers }: IncomingMessage) {
    if (!headers['x-forwarded-for']) return;
    server.off('request', watch);
    monitor.warn(
      'X-Forwarded-For arrived and was ignored. Behind a reverse proxy, set TRUST_PROXY, or all readers share one limit.',
    );
  });
}

function metricsListener({ registry }: Metrics): RequestListener {
  return async ({ url }, response) => {
    if (url?.split('?')[0] !== '/metrics') response.writeHead(404).end('See /metrics\n');
    else response.writeHead(200, { 'content-type': registry.contentType }).end(await registry.metrics());
  };
}
