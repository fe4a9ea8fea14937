# The playground's interpreter. It has perl2js's own library; name more modules here, or with --include, to bundle them.
package Playground;

1;
