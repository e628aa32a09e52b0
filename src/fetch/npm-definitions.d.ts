declare module '@npmcli/config/lib/definitions/index.js' {
  import type Config from '@npmcli/config';

  const npm: Pick<ConstructorParameters<typeof Config>[0], 'definitions' | 'shorthands' | 'flatten'>;
  export default npm;
}

declare module 'npm-registry-fetch/lib/auth.js' {
  export default function getAuth(
    uri: string,
    options: object,
  ): Record<'token' | 'auth' | 'cert' | 'key', string | null>;
}
