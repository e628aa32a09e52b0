import { LINKS } from '../../model/project-folder.ts';
import type { Addition } from '../addition.ts';
import { type Environment, environmentId, isPlainPath, onWindows } from '../environment.ts';
import { STAMPS } from '../link.ts';

const FOLDER = 'etc/make';
const NAME = 'tspkg-rebuild.mk';
export const REBUILD_FILE = `${FOLDER}/${NAME}`;

/** How far below the project's folder make may be started. */
const DEPTH = 8;

/** The variables by which every GNU make reads the file before its Makefile. */
export function rebuildAdditions(environment: Environment): Addition[] {
  const { root } = environment;
  if (onWindows(environment)) return [];
  if (isPlainPath(root)) return [{ name: 'MAKEFILES', text: `${root}/${REBUILD_FILE}` }];
  // MAKEFILES has no quoting, but its files are sought along the include path, which has.
  const folder = `${root}/${FOLDER}`.replaceAll(' ', '\\ ').replaceAll('$', '$$$$');
  return [
    { name: 'MAKEFILES', text: NAME },
    { name: 'MAKEFLAGS', text: `-I${folder}`, last: true },
  ];
}

/**
 * Make knows nothing of libraries that a Makefile names by `-l`. This makes objects and programs depend on the stamp
 * that changes with the environment, and nothing else: to remake `configure` or a `config.h` could fail or lose work.
 */
export function makeRebuild(environment: Environment): string {
  const id = environmentId(environment);
  const stamp = `${STAMPS}/${environment.target.name}`;
  const above = Array.from({ length: DEPTH }, (_, depth) => `${'../'.repeat(depth)}${LINKS}/`).join(' ');
  return `# What was built before the libraries last changed is built again.
ifndef tspkg_stamp
unexport tspkg_near tspkg_stamp tspkg_building tspkg_configured tspkg_old tspkg_goal
tspkg_near := $(dir $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))) ${above}
tspkg_stamp := $(firstword $(wildcard $(addsuffix ${stamp},$(tspkg_near))))
tspkg_building := $(if $(MAKECMDGOALS),$(filter-out %clean,$(MAKECMDGOALS)),all)
# CMake's Makefiles see to this by themselves.
ifneq ($(and $(tspkg_stamp),$(tspkg_building),$(if $(wildcard CMakeFiles),,yes)),)

ifneq ($(shell cat $(tspkg_stamp)),${id})
$(error the libraries have changed since this shell entered tspkg's environment: enter it again, or use \`tspkg run\`)
endif

# make expands GPATH once it has read the Makefile, into which configure writes the compiler's path.
tspkg_configured = $(and $(wildcard config.status),$(findstring /envs/,$(CC)),$(if $(findstring ${id},$(CC)),,yes))
GPATH += $(if $(tspkg_configured),$(error the libraries have changed since configure ran: run it again))

tspkg_old := $(shell find . -type d \\( -name '.?*' -o -name node_modules \\) -prune -o -type f ! -newer $(tspkg_stamp) \\
  \\( -name '*.o' -o -name '*.obj' -o -name '*.lo' -o -name '*.exe' -o -name '*.wasm' -o -perm -100 \\) -print 2>/dev/null | \\
  grep -x '[[:alnum:]_@+,./-]*' | xargs sh -c 'for f; do case $$f in (*.lo) echo $$f; esac; done; grep -IL . /dev/null "$$@"' sh)
tspkg_old := $(patsubst ./%,%,$(filter ./%,$(tspkg_old)))
ifneq ($(filter extra-prereqs,$(.FEATURES)),)
tspkg_old += $(if $(word 2,$(CURDIR))$(findstring :,$(CURDIR))$(findstring ;,$(CURDIR)),,$(abspath $(tspkg_old)))
tspkg_goal := $(.DEFAULT_GOAL)
$(tspkg_old): .EXTRA_PREREQS += $(tspkg_stamp)
$(tspkg_old):
.DEFAULT_GOAL := $(tspkg_goal)
else ifneq ($(filter %.o,$(tspkg_old)),)
$(error the libraries have changed since $(firstword $(filter %.o,$(tspkg_old))) was built: run \`make clean\`)
endif

endif
endif
`;
}
