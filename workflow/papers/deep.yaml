title: Nahmias' deep network
citation: >-
  The parts of Nahmias' dissertation that need PyTorch: the network beside the SVM, and the multimodal
  quality score. These are research tools, not diagnostic ones.

claims:
  claims_network:
    function: papers.nahmias.claims.learning
    tables:
      [nahmias/labelled_network_summary, nahmias/planted_network_summary, nahmias/planted_network_bands]
    needs: example
  claims_motion:
    function: papers.nahmias.claims.motion
    tables: [nahmias/motion_means]
    needs: example

figures:
  your_accuracy:
    function: cohort.classification.figures.accuracy
    tables: [classification/labelled_svm_summary, classification/labelled_svm_folds, classification/labelled_network_summary, classification/labelled_network_folds]
    needs: label
    caption: >-
      Your recordings. Each dot is one fold's accuracy on people whom the model has not seen. Below
      are the overall accuracy with its 95% interval over people, the dissertation's Kruskal-Wallis
      test, which is too eager because folds are not independent, and the permutation test.
  your_band_importance:
    function: cohort.classification.figures.bands
    tables: [classification/labelled_svm_bands, classification/labelled_network_bands]
    needs: label
    caption: >-
      Your recordings. Dashed lines are the accuracy on intact epochs. Bars are what is left when
      one band is replaced, with the 95% interval of the drop across folds. A star marks a drop at a
      false discovery rate of 0.05.
  figure_3.3:
    function: cohort.classification.figures.accuracy
    tables: [nahmias/labelled_svm_summary, nahmias/labelled_svm_folds, nahmias/labelled_network_summary, nahmias/labelled_network_folds, nahmias/planted_svm_summary, nahmias/planted_svm_folds, nahmias/planted_network_summary, nahmias/planted_network_folds]
    needs: example
    caption: >-
      With Table 3.2. Each dot is one fold's accuracy on people whom the model has not seen. Below
      are the overall accuracy with its 95% interval over people, the dissertation's Kruskal-Wallis
      test, which is too eager because folds are not independent, and the permutation test. The
      example recordings' first halves against their second, and epochs whose theta we doubled in
      amplitude against the rest.
  figure_4.2:
    function: cohort.classification.figures.bands
    tables: [nahmias/labelled_svm_bands, nahmias/labelled_network_bands,
      nahmias/planted_svm_bands, nahmias/planted_network_bands]
    needs: example
    caption: >-
      Dashed lines are the accuracy on intact epochs. Bars are what is left when one band is
      replaced, with the 95% interval of the drop across folds. A star marks a drop at a false
      discovery rate of 0.05. The example recordings' first halves against their second, and epochs
      whose theta we doubled in amplitude against the rest.
  figure_5.5:
    function: cohort.quality.figures.motion
    tables: [nahmias/motion_scores]
    needs: example
    caption: >-
      With Tables 5.3 and 5.5. The network's probability that an epoch is clean, with its mean and
      standard deviation. The walking is simulated and added to the example recordings; cleaned
      epochs went through the Volterra filter.
  figure_5.6:
    function: cohort.classification.figures.bands
    tables: [nahmias/motion_bands]
    needs: example
    caption: >-
      Dashed lines are the accuracy on intact epochs. Bars are what is left when one band is
      replaced, with the 95% interval of the drop across folds. A star marks a drop at a false
      discovery rate of 0.05. Simulated walking on the example recordings.
