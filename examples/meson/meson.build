project('pixel', 'c')

pixel = executable('pixel', '../pixel.c', dependencies: dependency('libpng'))
test('pixel', pixel)
