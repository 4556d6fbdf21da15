"""What all kernels share: fuzzy times, the shop as arrays, chromosomes, decoders and scoring."""
