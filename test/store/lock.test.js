import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { withLock } from '../../src/store/lock.ts';
import { ownName } from '../../src/store/owner.ts';
import { folderWith } from '../support/folders.js';

test('one holder at a time, also after one that throws', async () => {
  const path = join(folderWith(), 'lock');
  let [inside, most] = [0, 0];
  const hold = (index) =>
    withLock(path, async () => {
      most = Math.max(most, ++inside);
      await sleep(5);
      inside--;
      if (index === 1) throw new Error('failed');
    });
  const results = await Promise.allSettled([0, 1, 2, 3].map(hold));
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled', 'fulfilled']);
  expect(most).toBe(1);
  expect(existsSync(path)).toBe(false);
});

test('the lock of a process whose id now belongs to another is taken with no wait', async () => {
  const [machine, pid] = ownName().split('-');
  const path = folderWith({ [`${machine}-${pid}-1-x`]: '' });
  const onWait = () => Promise.reject(new Error('waited'));
  expect(await withLock(path, async () => 'mine', { onWait })).toBe('mine');
});

test('an owner on another machine is waited for until its heartbeat stops', async () => {
  const path = folderWith({ 'elsewhere-1-1-x': '' });
  let waited = false;
  const onWait = (wait) => {
    waited = true;
    utimesSync(join(path, 'elsewhere-1-1-x'), 0, 0);
    return wait;
  };
  expect(await withLock(path, async () => waited, { onWait })).toBe(true);
});
