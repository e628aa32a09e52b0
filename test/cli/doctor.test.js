import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { tspkg } from '../support/run.js';
import { serveFiles } from '../support/server.js';

async function doctor(env, cwd = folderWith(), ...args) {
  const { status, stdout } = await tspkg(['doctor', '--json', ...args], { cwd, env });
  const findings = JSON.parse(stdout);
  for (const { level, remedy } of findings) expect(remedy === undefined).toBe(level === 'ok');
  return { status, ...Object.fromEntries(findings.map((finding) => [finding.subject, finding])) };
}

test('finds a working host, store, registry and mirror in order', async () => {
  const { url } = await serveFiles({});
  const ok = { level: 'ok' };
  expect(await doctor({ TSPKG_ORIGINS: 'npm', TSPKG_MIRROR: url })).toMatchObject({
    status: 0,
    host: ok,
    store: ok,
    mirror: ok,
    'origin npm': ok,
  });
});

test('a registry that lacks the toolchain is a fault where no other origin is allowed', async () => {
  const { url } = await serveFiles({});
  const report = await doctor({ TSPKG_ORIGINS: 'npm', npm_config_registry: url });
  expect(report).toMatchObject({ status: 1, 'origin npm': { level: 'fault', text: expect.stringContaining('404') } });
});

test('names a missing mirror, a missing emulator and a missing lock', async () => {
  const cwd = folderWith({ 'tspkg.toml': '' });
  expect(await doctor({ TSPKG_MIRROR: 'nowhere', PATH: '' }, cwd, '--offline')).toMatchObject({
    status: 1,
    mirror: { level: 'fault', text: 'nowhere is not a folder' },
    qemu: { level: 'note', remedy: 'install qemu-user' },
    project: { level: 'fault', remedy: 'run `tspkg install`' },
  });
});

test('names a store of a newer format', async () => {
  const report = await doctor({ TSPKG_HOME: folderWith({ format: '2\n' }) });
  expect(report).toMatchObject({ status: 1, store: { level: 'fault', remedy: expect.stringContaining('upgrade') } });
});
