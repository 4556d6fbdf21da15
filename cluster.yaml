# A Ray cluster on machines that you can reach by SSH. Edit the hosts and the login, then, in this folder:
#   ray up cluster.yaml
# docs/cluster.md has the rest.
cluster_name: fjsp

provider:
  type: local
  head_ip: 192.0.2.10
  worker_ips: [192.0.2.11, 192.0.2.12]

auth:
  ssh_user: you
  # It is copied to the head, which logs in to the workers with it. So use a key made for this, with no passphrase.
  ssh_private_key: ~/.ssh/fjsp-cluster

# Nothing below needs editing.

auth_mode: token

file_mounts:
  ~/fjsp-source/fjsp: ./fjsp
  ~/fjsp-source/pipelines: ./pipelines
  ~/fjsp-source/examples: ./examples
  ~/fjsp-source/pyproject.toml: ./pyproject.toml
  ~/fjsp-source/constraints.txt: ./constraints.txt
  ~/fjsp-source/README.md: ./README.md
  ~/fjsp-source/LICENSE: ./LICENSE
rsync_exclude: [__pycache__]

setup_commands:
  # The lock is for machines that share one home.
  - >-
    flock ~/fjsp-source sh -c '(test -x ~/fjsp-venv/bin/pip || python3 -m venv ~/fjsp-venv)
    && ~/fjsp-venv/bin/pip install --quiet --constraint ~/fjsp-source/constraints.txt ~/fjsp-source'
  # For `ray attach`, `ray exec` and `ray down`.
  - grep -qs fjsp-venv ~/.bashrc || printf '\nexport PATH="$PATH:$HOME/fjsp-venv/bin"\n' >> ~/.bashrc

head_start_ray_commands:
  # Ray 2.61's newer autoscaler counts the head as a worker, and so leaves the last machine out.
  - >-
    RAY_enable_autoscaler_v2=0 ~/fjsp-venv/bin/python -m fjsp.cluster.launcher
    ray start --head --port=6379 --autoscaling-config=~/ray_bootstrap_config.yaml --disable-usage-stats

worker_start_ray_commands:
  - ~/fjsp-venv/bin/python -m fjsp.cluster.launcher ray start --address=$RAY_HEAD_IP:6379
