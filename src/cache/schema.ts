import * as z from 'zod';
import { PUBLIC_KEY } from './signature.ts';

const location = z.string().min(1).describe('A folder, an HTTP(S) URL, "npm:@scope" or "oci:HOST/NAME"');

/** One entry of a manifest's `caches`. */
export const cacheSchema = z.union([
  location,
  z.strictObject({
    location,
    keys: z
      .array(z.string().regex(PUBLIC_KEY, 'a public key is "ed25519:" and 44 letters, as `tspkg keygen` prints it'))
      .min(1, 'list a key, or leave `keys` out to take unsigned prebuilts')
      .optional()
      .describe('Public keys. A package from this cache is used only if one of them signed it'),
    'token-env': z
      .string()
      // A cloned project must not be able to send itself any secret of the user's.
      .regex(/^TSPKG_CACHE_TOKEN\w*$/, 'the name of the variable must begin with TSPKG_CACHE_TOKEN')
      .optional()
      .describe("The environment variable that holds this server's token"),
  }),
]);
