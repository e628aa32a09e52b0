// One piece of work in a Node that has done nothing yet. Prints its seconds, and how many packages it found.
import { planProject } from '../../src/install/plan.ts';
import { viewProject } from '../../src/install/view-project.ts';
import { toRequirement } from '../../src/model/recipe/requirements.ts';
import { parseTarget } from '../../src/model/target/target.ts';
import { formatLock } from '../../src/project/lockfile.ts';
import { folderCatalog } from '../../src/recipe/catalog.ts';
import { resolve } from '../../src/resolve/resolve.ts';

const works = {
  solve(folder) {
    const [target, requirements] = [parseTarget('armv7l-linux-musleabi'), [toRequirement('p0', '*')]];
    return resolve({ catalog: folderCatalog(folder), target, requirements, locked: {} });
  },
  async plan(cwd) {
    const project = await viewProject({ cwd, offline: true });
    formatLock(project.lock);
    return planProject(project)[0].libraries;
  },
};

const began = performance.now();
const { length } = await works[process.argv[2]](process.argv[3]);
console.log(JSON.stringify({ seconds: (performance.now() - began) / 1000, packages: length }));
