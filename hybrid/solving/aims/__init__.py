"""The aims that follow the objective, each as a stage that improves the balance."""
