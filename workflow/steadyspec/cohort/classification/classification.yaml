title: Classification
citation: >-
  The kernel SVM and easyPEASI of Nahmias' dissertation, chapters 3 and 4, on your recordings. The
  tables lie beside this page. These are research tools, not diagnostic ones.

defaults: {selection: user, rule: classify}

figures:
  accuracy:
    function: figures.accuracy
    tables: [labelled_svm_summary, labelled_svm_folds]
    caption: >-
      Each dot is one fold's accuracy on people whom the model has not seen. Below are the overall
      accuracy with its 95% interval over people, the dissertation's Kruskal-Wallis test, whose
      p-value is too small because folds are not independent, and the permutation test.
  band_importance:
    function: figures.bands
    tables: [labelled_svm_bands]
    caption: >-
      Dashed lines are the accuracy on intact epochs. Bars are the accuracy when one band is
      replaced, with the 95% interval of the drop across folds. A star marks a drop at a false
      discovery rate of 0.05.
