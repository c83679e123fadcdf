# The development shell. flake.nix offers the same one.
{ pkgs ? import <nixpkgs> { } }:

pkgs.mkShell {
  packages = [ pkgs.nodejs pkgs.redis pkgs.epubcheck ]
    ++ pkgs.lib.optionals pkgs.stdenv.isLinux [ pkgs.chromium ];
}
