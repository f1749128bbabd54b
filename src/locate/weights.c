#include "locate/tiles.h"
const qz_network QZ_TILE_NETWORK = {0};
