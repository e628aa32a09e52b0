import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith, writeFiles } from '../support/folders.js';
import { succeed } from '../support/run.js';
import { serve } from '../support/server.js';
import { needTools } from '../support/tools.js';
import { installFrom, libraryStep, newKey, prebuiltIn, publishTo } from './steps.js';

/** A name that only the test's own proxy is ever asked for. */
const FAR = 'http://cache.invalid';

beforeEach(() => {
  for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, undefined);
});
afterEach(() => vi.unstubAllEnvs());

function useNpmrc(folder, text) {
  vi.stubEnv('npm_config_userconfig', join(writeFiles(folder, { npmrc: text }), 'npmrc'));
}

test("an npm cache is reached through https_proxy, with the CA of npm's settings", async (context) => {
  needTools(context, 'openssl');
  const cwd = folderWith();
  const request = 'req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=DNS:localhost';
  await succeed('openssl', `${request} -keyout key -out cert`.split(' '), { cwd });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
  const registry = createServer({ key, cert }, (_, response) => response.writeHead(404).end());
  await once(registry.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void registry.close().closeAllConnections());
  const { port } = registry.address();
  const proxy = await serve(() => {});
  const tunnels = [];
  proxy.server.on('connect', ({ url }, client) => {
    tunnels.push(url);
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client
      .on('error', () => {})
      .pipe(connect(port, '127.0.0.1').on('error', () => {}))
      .pipe(client);
  });
  vi.stubEnv('https_proxy', proxy.url);
  const warningsWith = async (settings) => {
    useNpmrc(cwd, `@t:registry=https://localhost:${port}\n${settings}`);
    return (await installFrom(['npm:@t'], [libraryStep('z', '')])).warnings;
  };
  for (const name of ['npm_config_cafile', 'NPM_CONFIG_CAFILE']) vi.stubEnv(name, undefined);
  expect(await warningsWith('')).toEqual([expect.stringMatching(/self.signed/)]);
  expect(await warningsWith(`cafile=${join(cwd, 'cert')}`)).toEqual([]);
  expect(tunnels).toEqual([`localhost:${port}`, `localhost:${port}`]);
});

test('plain HTTP beyond loopback is used with keys, and never without, not even after a redirect', async () => {
  const [key, folder] = [newKey(), folderWith()];
  await publishTo(folder, libraryStep('z', 'theirs'), { key });
  const proxy = await serve((_, response) => response.end(readFileSync(prebuiltIn(folder))));
  const near = await serve((_, response) => response.writeHead(302, { location: FAR }).end());
  vi.stubEnv('http_proxy', proxy.url);
  vi.stubEnv('no_proxy', '127.0.0.1');
  const install = (cache) => installFrom([cache], [libraryStep('z', 'ours')]);
  useNpmrc(folderWith(), `@t:registry=${FAR}\nproxy=${proxy.url}\nhttps-proxy=${proxy.url}`);
  for (const cache of [FAR, 'npm:@t']) await expect(install(cache)).rejects.toMatchObject({ code: 'insecure-cache' });
  expect(await install(near.url)).toMatchObject({ texts: ['ours'], warnings: [expect.stringContaining('plain HTTP')] });
  expect(proxy.requests).toEqual([]);
  expect((await install({ location: FAR, keys: [key.publicKey] })).texts).toEqual(['theirs']);
});
