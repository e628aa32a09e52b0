import { afterAll } from 'vitest';
import { removeTemporaryFolders, useTestSettings } from './folders.js';

useTestSettings();
afterAll(removeTemporaryFolders);
