/* The table of methods, one row each, in the order of UpmixMethod:
 * METHOD (enumerator, name of its UpmixMethodClass, nick, summary).
 * It is included wherever a column is needed, so it has no include guard.
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
METHOD (
    GEOMETRIC, geometric, "geometric", "Paulus and Torcoli's geometric split")
METHOD (PCA, pca, "pca", "Principal components: no leakage into the ambience")
METHOD (LS, ls, "ls", "Least squares: the least error in both parts")
METHOD (MLLS, mlls, "mlls", "Least squares with the least leakage")
METHOD (MDLS, mdls, "mdls", "Least squares with the least distortion")
METHOD (SHIFTED_PCA, shifted_pca, "shifted-pca",
    "PCA for one source between spaced microphones")
METHOD (MULTISHIFT_PCA, multishift_pca, "multishift-pca",
    "PCA for several sources between spaced microphones")
METHOD (ADAPTIVE_PCA, adaptive_pca, "adaptive-pca",
    "Ibrahim and Allam's PCA with a threshold")
METHOD (COHERENCE, coherence, "coherence", "Avendano and Jot's coherence mask")
METHOD (MLP, mlp, "mlp", "Ibrahim and Allam's perceptron")
METHOD (NEURAL, neural, "neural", "A small network that steers the geometry")
METHOD (ALS, als, "als", "Least squares that trades leakage against distortion")
