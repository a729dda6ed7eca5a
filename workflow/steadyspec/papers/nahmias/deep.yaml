title: Nahmias' deep network
citation: >-
  The parts of Nahmias' dissertation that need PyTorch: the network beside the SVM, and the multimodal
  quality score. These are research tools, not diagnostic ones.

defaults: {selection: substitute}

claims:
  claims_network:
    function: claims.learning
    tables: [nahmias/labelled_network_summary]
    needs: &classes {people: 3, label: true}
    words: [data]
  claims_control:
    function: claims.control
    tables: [nahmias/planted_network_summary, nahmias/planted_network_bands]
    needs: {people: 3}
    words: [data]
  claims_motion:
    function: claims.motion
    tables: [nahmias/motion_means]
    words: [data]

figures:
  your_accuracy:
    like: classification/accuracy
    tables:
      - classification/labelled_svm_summary
      - classification/labelled_svm_folds
      - classification/labelled_network_summary
      - classification/labelled_network_folds
    selection: labelled
    caption: "Your recordings. {like}"
  your_band_importance:
    like: classification/band_importance
    tables:
      - classification/labelled_svm_bands
      - classification/labelled_network_bands
    selection: labelled
    caption: "Your recordings. {like}"
  table_3.2:
    like: nahmias/table_3.2
    tables:
      - nahmias/labelled_svm_summary
      - nahmias/labelled_network_summary
      - nahmias/planted_svm_summary
      - nahmias/planted_network_summary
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
    needs: *classes
    caption: "{like} For a label of the {data}, and for theta planted in them."
  figure_4.2:
    like: nahmias/figure_4.2
    tables:
      - nahmias/labelled_svm_bands
      - nahmias/labelled_network_bands
      - nahmias/planted_svm_bands
      - nahmias/planted_network_bands
  table_5.3:
    function: figures.motion_table
    tables: [nahmias/motion_means]
    options: {epochs: training}
    caption: >-
      The network's mean probabilities for its training epochs, with their standard deviation. The
      walking is simulated, and added to the {data}.
  figure_5.5:
    function: figures.motion
    tables: [nahmias/motion_scores]
    caption: >-
      The network's probability that an epoch is clean, with its mean and
      standard deviation. The walking is simulated and added to the {data}; cleaned
      epochs went through the Volterra filter.
  table_5.5:
    like: table_5.3
    options: {epochs: held out}
    caption: The same as Table 5.3, for held-out people of the {data}.
  figure_5.6:
    like: classification/band_importance
    tables: [nahmias/motion_bands]
    caption: "{like} Simulated walking on the {data}."
