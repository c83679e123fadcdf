import { once } from 'node:events';
import { lstat, unlink } from 'node:fs/promises';
import type { Server, ServerResponse } from 'node:http';
import { connect, Server as NetServer, type Socket } from 'node:net';
import { errorCode } from '../util/error-code.ts';
import { SECOND } from '../util/units.ts';
import { UsageError } from '../util/usage-error.ts';

const GRACE_MS = 25 * SECOND;

export interface Listening {
  /** 0 on a Unix socket. */
  port: number;
  /** Stops accepting requests, and resolves when those in progress have finished. */
  stop(): Promise<void>;
}

/** `setting` is the name of the port's setting, for error messages. */
export async function listenOnPort(server: Server, host: string, port: number, setting: string): Promise<Listening> {
  const stop = stopperOf(server);
  await once(server.listen(port, host), 'listening').catch((error) => {
    const code = errorCode(error) ?? error;
    if (code === 'EADDRINUSE')
      throw new UsageError(`Port ${port} is already in use. Stop what is using it, or change ${setting}.`);
    throw new UsageError(`Cannot listen on ${host}, port ${port} (${code}). Check HOST and ${setting}.`);
  });
  const address = server.address();
  return { port: typeof address === 'object' && address ? address.port : port, stop };
}

export async function listenOnSocket(server: Server, path: string): Promise<Listening> {
  const stop = stopperOf(server);
  try {
    if (await isLeftByCrash(path)) await unlink(path);
    // The proxy runs as another user. As with a port on loopback, anyone who can reach the folder may connect.
    await once(server.listen({ path, readableAll: true, writableAll: true }), 'listening');
  } catch (error) {
    const why =
      errorCode(error) === 'EADDRINUSE' ? 'Something else is at that path' : 'Check that its folder takes writes';
    throw new UsageError(`Cannot listen on LISTEN_SOCKET (${errorCode(error)}). ${why}.`);
  }
  return { port: 0, stop };
}

async function isLeftByCrash(path: string): Promise<boolean> {
  if (!(await lstat(path).catch(() => undefined))?.isSocket()) return false;
  const probe = connect({ path });
  const error = await once(probe, 'connect').catch((refusal) => refusal);
  probe.destroy();
  return errorCode(error) === 'ECONNREFUSED';
}

/**
 * Node's HTTP server takes a connection for idle once `end()` has been called, even if a slow reader has yet to get the
 * body. Its `close()` would cut that off. So this stops listening as a plain TCP server, and finds idle connections itself.
 */
function stopperOf(server: Server): Listening['stop'] {
  const sockets = new Set<Socket>();
  const lastResponses = new WeakMap<Socket, ServerResponse>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  server.on('request', ({ socket }, response) => lastResponses.set(socket, response));

  function closeIdleSockets(): void {
    for (const socket of sockets) {
      const response = lastResponses.get(socket);
      if (!response || response.writableFinished) socket.destroy();
    }
  }

  return async () => {
    const closed = once(NetServer.prototype.close.call(server), 'close');
    const sweep = setInterval(closeIdleSockets, 50);
    const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
    await closed;
    clearInterval(sweep);
    clearTimeout(deadline);
  };
}
