import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { afterEach, expect, test, vi } from 'vitest';
import { folderWith } from '../support/folders.js';
import { serve } from '../support/server.js';
import { installFrom, libraryStep, publishTo } from './steps.js';

const CACHE = 'npm:@team';

afterEach(() => vi.unstubAllEnvs());

/** A registry with two of GitLab's rules: it limits a version's metadata, and serves none of its own fields. */
async function gitlab() {
  const [versions, tarballs] = [{}, new Map()];
  const { url, requests } = await serve(async (request, response) => {
    if (request.url.endsWith('.tgz')) {
      return response.writeHead(tarballs.has(request.url) ? 200 : 404).end(tarballs.get(request.url));
    }
    if (request.method === 'GET') return response.end(JSON.stringify({ versions }));
    const sent = await json(request);
    const [metadata] = Object.values(sent.versions);
    if (JSON.stringify(metadata).length >= 20_000) return response.writeHead(400).end();
    const { name, version } = metadata;
    tarballs.set(`/${version}.tgz`, Buffer.from(sent._attachments[`${name}-${version}.tgz`].data, 'base64'));
    versions[version] = { name, version, dist: { tarball: `${url}/${version}.tgz` } };
    response.end('{}');
  });
  vi.stubEnv('npm_config_userconfig', join(folderWith({ npmrc: `@team:registry=${url}/\n` }), 'npmrc'));
  return { tarballs, requests };
}

test('a miss is explained from the packages themselves, and one that is gone is passed over', async () => {
  const { tarballs } = await gitlab();
  await publishTo(CACHE, libraryStep('z', '', { inputs: ['version 0'] }));
  tarballs.clear();
  await publishTo(CACHE, libraryStep('z', '', { inputs: ['version 2', 'cpu generic'] }));
  await publishTo(CACHE, libraryStep('z', '', { inputs: ['version 1', 'cpu generic', 'feature x'] }));
  const step = libraryStep('z', '', { inputs: ['version 2', 'cpu cortex-a7'] });
  const error = await installFrom([CACHE], [step], { noBuild: true }).catch((thrown) => thrown);
  expect(error.details.slice(1)).toEqual(['  `cpu generic` is now `cpu cortex-a7`']);
});

test('a miss that is built downloads no other package', async () => {
  const { requests } = await gitlab();
  await publishTo(CACHE, libraryStep('z', '', { inputs: ['version 2'] }));
  expect(await installFrom([CACHE], [libraryStep('z', 'ours')])).toMatchObject({ texts: ['ours'], warnings: [] });
  expect(requests.filter(({ url }) => url.endsWith('.tgz'))).toEqual([]);
});

test('a prebuilt with very many inputs is published, and serves', async () => {
  await gitlab();
  const inputs = Array.from({ length: 400 }, (_, at) => `file ${at} ${'0'.repeat(64)}`);
  await publishTo(CACHE, libraryStep('z', 'theirs', { inputs }));
  expect(await installFrom([CACHE], [libraryStep('z', 'ours', { inputs })])).toMatchObject({ texts: ['theirs'] });
});
