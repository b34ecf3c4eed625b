"""The record shell lab: grades a program in any language by its input, output and files."""
