import javascript from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbidImports = (group, message) => ({ 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] });

export default typescript.config(
  { ignores: ['dist', 'examples/playground/playground.*'] },
  javascript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  { files: ['examples/playground/**'], languageOptions: { globals: globals.worker } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  { files: ['runtime/host/node.ts', 'runtime/host/engine.ts', 'src/cli/main.ts', 'src/cli/installed-perl.ts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['runtime/**'], ignores: ['runtime/host/**'], rules: forbidImports(['node:*', 'koffi', '**/src/**'], 'Only runtime/host touches Node, and the runtime never imports the compiler.') },
);
