/* Marks what native.py calls. Each such function returns 0 if memory runs out.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#pragma once

#define EXPORT __attribute__ ((visibility ("default")))
