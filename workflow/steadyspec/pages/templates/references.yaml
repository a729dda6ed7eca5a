# Each work under the words by which the text cites it: its authors, title, journal, volume and pages.
Allen, Coan and Nazarian, 2004:
  - Allen, J. J. B. and Coan, J. A. and Nazarian, M.
  - Issues and assumptions on the road from raw signals to metrics of frontal EEG asymmetry in emotion
  - [Biological Psychology, 67, 183-218]
Benjamini and Hochberg, 1995:
  - Benjamini, Y. and Hochberg, Y.
  - "Controlling the false discovery rate: a practical and powerful approach to multiple testing"
  - ["Journal of the Royal Statistical Society, Series B", 57, 289-300]
Brown and Forsythe, 1974:
  - Brown, M. B. and Forsythe, A. B.
  - The small sample behavior of some statistics which test the equality of several means
  - [Technometrics, 16, 129-132]
Corcoran et al., 2018:
  - Corcoran, A. W. and Alday, P. M. and Schlesewsky, M. and Bornkessel-Schlesewsky, I.
  - Toward a reliable, automated method of individual alpha frequency (IAF) quantification
  - [Psychophysiology, 55, e13064]
Donoghue et al., 2020:
  - Donoghue, T. and Haller, M. and Peterson, E. J. and Varma, P. and Sebastian, P. and Gao, R. and
    Noto, T. and Lara, A. H. and Wallis, J. D. and Knight, R. T. and Shestyuk, A. and Voytek, B.
  - Parameterizing neural power spectra into periodic and aperiodic components
  - [Nature Neuroscience, 23, 1655-1665]
Dumermuth and Molinari, 1987:
  - Dumermuth, G. and Molinari, L.
  - "Spectral analysis of the EEG: some fundamentals revisited and some open problems"
  - [Neuropsychobiology, 17, 85-99]
Freedman and Lane, 1983:
  - Freedman, D. and Lane, D.
  - A nonstochastic interpretation of reported significance levels
  - [Journal of Business and Economic Statistics, 1, 292-298]
Gramfort et al., 2013:
  - Gramfort, A. and Luessi, M. and Larson, E. and Engemann, D. A. and Strohmeier, D. and Brodbeck, C.
    and Goj, R. and Jas, M. and Brooks, T. and Parkkonen, L. and Hämäläinen, M.
  - MEG and EEG data analysis with MNE-Python
  - [Frontiers in Neuroscience, 7, 267]
Grandchamp and Delorme, 2011:
  - Grandchamp, R. and Delorme, A.
  - Single-trial normalization for event-related spectral decomposition reduces sensitivity to noisy
    trials
  - [Frontiers in Psychology, 2, 236]
Greenhouse and Geisser, 1959:
  - Greenhouse, S. W. and Geisser, S.
  - On methods in the analysis of profile data
  - [Psychometrika, 24, 95-112]
Inouye et al., 1991:
  - Inouye, T. and Shinosaki, K. and Sakamoto, H. and Toi, S. and Ukai, S. and Iyama, A. and
    Katsuda, Y. and Hirano, M.
  - Quantification of EEG irregularity by use of the entropy of the power spectrum
  - [Electroencephalography and Clinical Neurophysiology, 79, 204-210]
Kane et al., 2017:
  - Kane, N. and Acharya, J. and Beniczky, S. and Caboclo, L. and Finnigan, S. and Kaplan, P. W. and
    Shibasaki, H. and Pressler, R. and van Putten, M. J. A. M.
  - A revised glossary of terms most commonly used by clinical electroencephalographers and updated
    proposal for the report format of the EEG findings. Revision 2017
  - [Clinical Neurophysiology Practice, 2, 170-185]
  - "Corrigendum: doi:10.1016/j.cnp.2019.06.001"
Lazarus et al., 2018:
  - Lazarus, E. and Lewis, D. J. and Stock, J. H. and Watson, M. W.
  - "HAR inference: recommendations for practice"
  - [Journal of Business and Economic Statistics, 36, 541-559]
Maris and Oostenveld, 2007:
  - Maris, E. and Oostenveld, R.
  - Nonparametric statistical testing of EEG- and MEG-data
  - [Journal of Neuroscience Methods, 164, 177-190]
Melman and Victor, 2016:
  - Melman, T. and Victor, J. D.
  - Robust power spectral estimation for EEG data
  - [Journal of Neuroscience Methods, 268, 14-22]
Monastra et al., 1999:
  - Monastra, V. J. and Lubar, J. F. and Linden, M. and VanDeusen, P. and Green, G. and Wing, W. and
    Phillips, A. and Fenger, T. N.
  - "Assessing attention deficit hyperactivity disorder via quantitative electroencephalography: an
    initial validation study"
  - [Neuropsychology, 13, 424-433]
Ngo et al., 2015:
  - Ngo, D. and Sun, Y. and Genton, M. G. and Wu, J. and Srinivasan, R. and Cramer, S. C. and Ombao, H.
  - An exploratory data analysis of electroencephalograms using the functional boxplots approach
  - [Frontiers in Neuroscience, 9, 282]
Nichols and Holmes, 2002:
  - Nichols, T. E. and Holmes, A. P.
  - "Nonparametric permutation tests for functional neuroimaging: a primer with examples"
  - [Human Brain Mapping, 15, 1-25]
Nunez et al., 1997:
  - Nunez, P. L. and Srinivasan, R. and Westdorp, A. F. and Wijesinghe, R. S. and Tucker, D. M. and
    Silberstein, R. B. and Cadusch, P. J.
  - "EEG coherency I: statistics, reference electrode, volume conduction, Laplacians, cortical
    imaging, and interpretation at multiple scales"
  - [Electroencephalography and Clinical Neurophysiology, 103, 499-515]
Pernet et al., 2020:
  - Pernet, C. and Garrido, M. I. and Gramfort, A. and Maurits, N. and Michel, C. M. and Pang, E. and
    Salmelin, R. and Schoffelen, J. M. and Valdes-Sosa, P. A. and Puce, A.
  - Issues and recommendations from the OHBM COBIDAS MEEG committee for reproducible EEG and MEG
    research
  - [Nature Neuroscience, 23, 1473-1483]
Perrin et al., 1989:
  - Perrin, F. and Pernier, J. and Bertrand, O. and Echallier, J. F.
  - Spherical splines for scalp potential and current density mapping
  - [Electroencephalography and Clinical Neurophysiology, 72, 184-187]
Rampil, 1998:
  - Rampil, I. J.
  - A primer for EEG signal processing in anesthesia
  - [Anesthesiology, 89, 980-1002]
Steegen et al., 2016:
  - Steegen, S. and Tuerlinckx, F. and Gelman, A. and Vanpaemel, W.
  - Increasing transparency through a multiverse analysis
  - [Perspectives on Psychological Science, 11, 702-712]
Thomson, 1982:
  - Thomson, D. J.
  - Spectrum estimation and harmonic analysis
  - [Proceedings of the IEEE, 70, 1055-1096]
Vallat and Walker, 2021:
  - Vallat, R. and Walker, M. P.
  - An open-source, high-performance tool for automated sleep staging
  - [eLife, 10, e70092]
Vinck et al., 2011:
  - Vinck, M. and Oostenveld, R. and van Wingerden, M. and Battaglia, F. and Pennartz, C. M. A.
  - An improved index of phase-synchronization for electrophysiological data in the presence of
    volume-conduction, noise and sample-size bias
  - [NeuroImage, 55, 1548-1565]
Welch, 1947:
  - Welch, B. L.
  - The generalization of 'Student's' problem when several different population variances are involved
  - [Biometrika, 34, 28-35]
Welch, 1967:
  - Welch, P. D.
  - "The use of fast Fourier transform for the estimation of power spectra: a method based on time
    averaging over short, modified periodograms"
  - [IEEE Transactions on Audio and Electroacoustics, 15, 70-73]
Winkler et al., 2014:
  - Winkler, A. M. and Ridgway, G. R. and Webster, M. A. and Smith, S. M. and Nichols, T. E.
  - Permutation inference for the general linear model
  - [NeuroImage, 92, 381-397]
