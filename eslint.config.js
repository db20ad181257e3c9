import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

export default typescript.config(
  { ignores: ['dist', 'build', '.tap'] },
  js.configs.recommended,
  { files: ['**/*.js'], extends: [typescript.configs.recommended], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts', 'plugins/**/*.cts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  {
    // Fastify's handlers and plugins are async functions whether or not they wait for anything.
    files: ['examples/**/*.ts', 'test/**/*.ts'],
    rules: { '@typescript-eslint/require-await': 'off' },
  },
)
