#include "kernels/built_in_models.hpp"
