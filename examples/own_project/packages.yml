packages:
  # The folder that `python -c "from mortalis.settings import PROJECT; print(PROJECT)"` prints.
  - local: "{{ env_var('MORTALIS_PROJECT', '../..') }}"
