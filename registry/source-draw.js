import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const MOST_ASKED_FOR = 500;

/** GUI toolkits and graphics drivers, by their source packages. */
const GRAPHICS =
  /^(gtk.*|qt.*|wxwidgets.*|fltk.*|motif|libxaw|xaw3d|tk\d.*|efl|libglvnd|mesa|vulkan.*|libdrm|libva|libvdpau|ocl-icd|khronos-.*|nvidia.*)$/;

const PARTS = `base/walk debian/needs debian/package-index debian/suite providers/debian-source/contents
  providers/debian-source/packages recipe/catalog store/session`.split(/\s+/);

const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const outfile = inRoot(`.tspkg/source-draw-${process.pid}.mjs`);
const contents = PARTS.map((path) => `export * from './${path}.ts';`).join('\n');
await build({
  stdin: { contents, resolveDir: inRoot('src') },
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
});
const code = await import(pathToFileURL(outfile));
rmSync(outfile);
const catalog = code.folderCatalog(inRoot('recipes'));

/**
 * Hands `use` a function that gives the C libraries that most of a suite's source packages build-depend on, less the catalogue's and those
 * that need graphics, in an order that the seed decides. `contents()` gives what Debian's own build of one holds.
 * `beyond` takes the next as many instead.
 */
export function withDraw(suiteName, seed, use, { beyond = false } = {}) {
  return code.withSession({}, async (session) => {
    const suite = await code.loadSuite(session, suiteName, 'amd64', 'search');
    const entry = (each) => ({
      name: each.name,
      source: each.source,
      contents: () => code.shippedBy(session, suite, [each]),
    });
    const lot = ({ name }) => createHash('sha256').update(`${seed} ${name}`).digest('hex');
    const drawn = async () => {
      const { text } = await code.readSuiteIndex(session, suiteName, 'source', 'search');
      return poolOf(suite.index, code.parsePackages(text), beyond)
        .sort((a, b) => (lot(a) < lot(b) ? -1 : 1))
        .map(entry);
    };
    return use(drawn, (name) => entry(code.developmentPackage(suite.index, name)));
  });
}

function poolOf(index, sources, beyond) {
  const users = new Map();
  for (const source of sources) {
    const names = ['', '-Arch', '-Indep']
      .flatMap((kind) => source.relations(`Build-Depends${kind}`))
      .map(([first]) => first.name);
    for (const each of names.flatMap((name) => code.developmentPackage(index, name) ?? []))
      users.set(each, (users.get(each) ?? new Set()).add(source.name));
  }
  const isC = (each) => {
    const loaded = code.declaredNeeds(index, each, code.isRuntime).map(({ candidates }) => candidates[0]);
    const own = loaded.filter((other) => other?.source === each.source);
    return (
      own.length > 0 && !own.some((other) => /libstdc\+\+|libgfortran|libobjc|libgnat/.test(other.field('Depends')))
    );
  };
  const needsGraphics = (each) =>
    code.walk([each], (other) => code.linkedBy(index, other)).order.some(({ source }) => GRAPHICS.test(source));
  const ranked = [...users.keys()]
    .filter(isC)
    .sort((a, b) => users.get(b).size - users.get(a).size || (a.name < b.name ? -1 : 1));
  const first = ranked.slice(0, MOST_ASKED_FOR);
  const next = ranked
    .slice(MOST_ASKED_FOR, 2 * MOST_ASKED_FOR)
    .filter(({ source }) => !first.some((each) => each.source === source));
  return (beyond ? next : first).filter((each) => !code.recipeFor(catalog, each) && !needsGraphics(each));
}
