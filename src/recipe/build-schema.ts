import { z } from 'zod';

const words = z.array(z.string()).optional();

/** How a recipe is built. Features and targets add fragments of the same shape: lists append, other values replace. */
export const buildSchema = z.strictObject({
  style: z.enum(['autotools', 'cmake', 'meson', 'make', 'sources', 'prebuilt']).optional(),
  args: words,
  tools: words,
  patches: words,
});

export type BuildSpec = z.output<typeof buildSchema>;
