import { basename, join } from 'node:path';
import { listFolder } from '../../base/files.ts';
import { shellQuote } from '../../base/text/shell.ts';
import type { Build } from '../job.ts';
import { recipeError } from '../spec.ts';

/** Any other option is taken for a variable of the first module that has it. Words that name parts are passed over. */
const ANSWERS = `for word do
  case $word in
    --version|--modversion) echo "$version" ;;
    --cflags*|--cxxflags|--cppflags|--include|--includes|--I_opts) pkg-config --cflags $modules ;;
    --libs*|--static-libs|--link-ld|--link-libtool|--ldflags) pkg-config --libs --static $modules ;;
    --prefix|--exec-prefix) echo "$deps" ;;
    --includedir) echo "$deps/include" ;;
    --libdir) echo "$deps/lib" ;;
    --*=*) ;;
    --*) for module in $modules; do
      pkg-config --variable="$(printf %s "$word" | cut -c3- | tr - _)" "$module" | grep . && break
    done ;;
  esac
done | paste -s -d ' ' -
`;

/** Scripts such as `xml2-config`, each as a path in the build's environment and a text that asks pkg-config. */
export function configScripts({ spec, recipe, libraries, folders, session }: Build): string[][] {
  return Object.entries(spec['config-scripts'] ?? {}).map(([command, name]) => {
    const library = libraries.find((each) => each.name === name);
    if (!library) throw recipeError(recipe, `has ${command} answer for \`${name}\`, which it does not depend on`);
    const files = listFolder(join(session.store.linkPath(library.step.key), 'lib/pkgconfig'));
    const own = library.modules.length > 0 ? library.modules : files.map((file) => basename(file, '.pc'));
    const modules = shellQuote(own.join(' '));
    const known = `deps=${shellQuote(folders.deps)} version=${shellQuote(library.version)} modules=${modules}`;
    return [`bin/${command}`, `#!/bin/sh\n${known}\n${ANSWERS}`];
  });
}
