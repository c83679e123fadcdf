import { expect, it } from 'vitest';
import { Exporter } from '../../src/export/exporter.ts';
import { exampleInput } from '../../src/posts/example.ts';
import { INTERNAL_CLIENT } from '../../src/upstream/rate-limiter.ts';
import { gate, start, until } from '../support/instance.ts';

/** An exporter with a budget of one byte, which two slow readers of one export are using up. */
async function exporterWithSlowReaders() {
  const { services } = await start();
  const exporter = new Exporter(services.images, services.worker, 1);
  const [sending, files] = [gate(), []];
  const withExport = (key, use) =>
    exporter.withExport({ key, input: exampleInput(), format: 'epub' }, INTERNAL_CLIENT, use);
  const readers = [1, 2].map(() => withExport('a', (file) => files.push(file) && sending.wait()));
  await until(() => files.length === 2);
  const finishSending = () => {
    sending.open();
    return Promise.all(readers);
  };
  return { files, finishSending, exportAnother: () => withExport('b', async () => 'sent') };
}

it('concurrent readers share one export', async () => {
  const { files } = await exporterWithSlowReaders();
  expect(files[0]).toBe(files[1]);
});

it('no export starts while the budget is used up', async () => {
  const { exportAnother } = await exporterWithSlowReaders();
  expect(await exportAnother()).toMatchObject({ failure: 'busy' });
});

it('a sent export gives its budget back', async () => {
  const { exportAnother, finishSending } = await exporterWithSlowReaders();
  await finishSending();
  expect(await exportAnother()).toBe('sent');
});
