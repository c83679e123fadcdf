# The development shell. flake.nix offers the same one.
{ pkgs ? import <nixpkgs> { } }:

pkgs.mkShell {
  packages = [ pkgs.nodejs pkgs.redis pkgs.epubcheck pkgs.hugo pkgs.caddy pkgs.nginx ]
    ++ pkgs.lib.optionals pkgs.stdenv.hostPlatform.isLinux [ pkgs.chromium pkgs.firefox ];
  # The binary in npm's Biome package does not run on NixOS.
  BIOME_BINARY = "${pkgs.biome}/bin/biome";
}
