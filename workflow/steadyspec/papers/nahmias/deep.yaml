title: Nahmias' deep network
citation: >-
  The parts of Nahmias' dissertation that need PyTorch: the network beside the SVM, and the multimodal
  quality score. These are research tools, not diagnostic ones.

extras: {results/classification/network.npz: label}
every_exhibit: {needs: example}

claims:
  claims_network:
    function: claims.learning
    tables:
      [nahmias/labelled_network_summary, nahmias/planted_network_summary, nahmias/planted_network_bands]
  claims_motion:
    function: claims.motion
    tables: [nahmias/motion_means]

figures:
  your_accuracy:
    like: classification/accuracy
    tables:
      - classification/labelled_svm_summary
      - classification/labelled_svm_folds
      - classification/labelled_network_summary
      - classification/labelled_network_folds
    needs: label
    caption: "Your recordings. {like}"
  your_band_importance:
    like: classification/band_importance
    tables:
      - classification/labelled_svm_bands
      - classification/labelled_network_bands
    needs: label
    caption: "Your recordings. {like}"
  figure_3.3:
    like: classification/accuracy
    tables:
      - nahmias/labelled_svm_summary
      - nahmias/labelled_svm_folds
      - nahmias/labelled_network_summary
      - nahmias/labelled_network_folds
      - nahmias/planted_svm_summary
      - nahmias/planted_svm_folds
      - nahmias/planted_network_summary
      - nahmias/planted_network_folds
    caption: >-
      With Table 3.2. {like} The example recordings' first halves against their second, and epochs
      whose theta we doubled in amplitude against the rest.
  figure_4.2:
    like: nahmias/figure_4.2
    tables:
      - nahmias/labelled_svm_bands
      - nahmias/labelled_network_bands
      - nahmias/planted_svm_bands
      - nahmias/planted_network_bands
    caption: "{like}"
  figure_5.5:
    function: figures.motion
    tables: [nahmias/motion_scores]
    caption: >-
      With Tables 5.3 and 5.5. The network's probability that an epoch is clean, with its mean and
      standard deviation. The walking is simulated and added to the example recordings; cleaned
      epochs went through the Volterra filter.
  figure_5.6:
    like: classification/band_importance
    tables: [nahmias/motion_bands]
    caption: "{like} Simulated walking on the example recordings."
