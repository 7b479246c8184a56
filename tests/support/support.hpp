#pragma once

#include "cases.hpp"
#include "checks.hpp"
#include "measures.hpp"
#include "reference.hpp"
