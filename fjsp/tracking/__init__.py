"""A view of a results folder in MLflow. No other package imports MLflow."""
