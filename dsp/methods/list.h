/* The table of methods, one row each, in the order of UpmixMethod:
 * METHOD (enumerator, name of the splitter, nick, summary).
 * It is included wherever a column is needed, so it has no include guard.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
METHOD (
    GEOMETRIC, geometric, "geometric", "Paulus and Torcoli's geometric split")
