import { expect, test, vi } from 'vitest';
import { Store } from '../../src/store/store.ts';
import { Table } from '../../src/store/table.ts';
import { folderWith } from '../support/folders.js';

function later(context, milliseconds) {
  vi.setSystemTime(Date.now() + milliseconds);
  context.onTestFinished(vi.useRealTimers);
}

test('an entry is gone when its time is up, for every reader', async (context) => {
  const store = new Store(folderWith());
  await new Table(store, 't').set('a/b', 'brief', 60_000);
  await new Table(store, 't').set('c', 'lasting');
  expect(Object.fromEntries(await new Table(store, 't').entries())).toEqual({ 'a/b': 'brief', c: 'lasting' });
  later(context, 61_000);
  expect(Object.fromEntries(await new Table(store, 't').entries())).toEqual({ c: 'lasting' });
});

test('a reader that finds an entry expired does not delete the one that a writer has just put in its place', async (context) => {
  const store = new Store(folderWith());
  const [reader, writer] = [new Table(store, 't'), new Table(store, 't')];
  await writer.set('key', 'old', 1000);
  later(context, 2000);
  const { store: adapter } = reader.keyv;
  const remove = adapter.delete.bind(adapter);
  adapter.delete = (key) => writer.set(key, 'new', 1000).then(() => remove(key));
  expect(await reader.get('key')).toBeUndefined();
  expect(await writer.get('key')).toBe('new');
});
