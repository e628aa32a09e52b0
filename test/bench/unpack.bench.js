// Unpacking one tree of sources, against tar with the native decoder.
import { join } from 'node:path';
import { importSource } from '../../scripts/import-source.js';
import { folderWith, ROOT } from '../support/folders.js';
import { succeed } from '../support/run.js';
import { medians } from './measure.js';

export default async function (row) {
  const { unpack } = await importSource('src/fetch/unpack.ts');
  const cwd = folderWith();
  // Node itself and some thousands of small files, as in a toolchain.
  await succeed('tar', ['cf', 'a.tar', process.execPath, '-C', join(ROOT, 'node_modules'), 'zod', 'undici', 'lodash'], {
    cwd,
  });
  for (const tool of ['xz', 'zstd']) {
    await succeed('sh', ['-c', `${tool} -1 -T1 <a.tar >${tool}`], { cwd });
    const ours = () => unpack(join(cwd, tool), folderWith());
    const withoutTool = async () => {
      const { PATH } = process.env;
      process.env.PATH = '';
      await ours().finally(() => Object.assign(process.env, { PATH }));
    };
    const native = () => succeed('tar', [`--${tool}`, '-xf', join(cwd, tool), '-C', folderWith()]);
    const [baseline, value, own] = await medians([native, ours, withoutTool], 5);
    row({ what: `Unpack ${tool} / \`tar\``, value, baseline, atMost: 1.3 });
    row({ what: `The same on a host with no \`${tool}\``, value: own, baseline });
  }
}
