// With an empty store and no origin but local files, a unit test that asks for a toolchain or a download fails.
import { folderWith } from './folders.js';

Object.assign(process.env, { TSPKG_HOME: folderWith({}, 'store'), TSPKG_ORIGINS: 'file' });
