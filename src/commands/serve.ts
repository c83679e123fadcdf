import { loadConfig } from '../config.ts';
import { VERSION } from '../package.ts';
import { startServer } from '../server.ts';
import { createServices } from '../services.ts';

export async function serve(): Promise<number> {
  const config = loadConfig();
  const services = await createServices(config);
  // The listeners stay, since npm passes on a Ctrl-C that the terminal has already sent us.
  const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const server = await startServer(services);

  const host = ['0.0.0.0', '::'].includes(config.HOST)
    ? 'localhost'
    : config.HOST.includes(':')
      ? `[${config.HOST}]`
      : config.HOST;
  process.stdout.write(`Offprint ${VERSION} is ready at http://${host}:${server.port}\n`);

  await signalled;
  await server.stop();
  await services.close();
  return 0;
}
